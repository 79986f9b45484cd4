// `set` writes into copies, made along its path as it goes, so the caller's data never changes.
import { equalityKey, toNumber, toText } from '../../formatters/values.js';
import type { Tag } from '../compiler/plan.js';
import type { Path, Selector } from '../parser/ast.js';
import { resolvePath } from '../parser/paths.js';
import { aggregates, argumentSetting, bindRanges, bindValue } from './chain.js';
import { isRecord, keysOf, readKey } from './data.js';
import { bindOperand, frameAt, type Setting } from './paths.js';
import type { Run } from './run.js';
import type { Program } from './scope.js';
import { forEachRow } from './selection.js';

type Holder = Record<string | number, unknown>;

interface Place {
  isList: boolean;
  /** The key or index to write under, in a holder that is ours. */
  find(run: Run, holder: Holder): string | number;
}

const copies = (): WeakSet<object> => new WeakSet();

export function bindAssignment(tag: Tag, program: Program): (run: Run) => void {
  const operand = tag.call('set')?.args[0];
  const top = { program, frames: [] };
  const base = argumentSetting(tag, top).base;
  const target = operand?.kind === 'path' ? resolvePath(operand.path, base) : undefined;
  if (!target || target.steps.length === 0) {
    program.reporter.error(
      tag.site,
      'bad-argument',
      'set needs a place to write to, as in set(c.total) or set(.total).',
    );
    return () => {};
  }
  const isAggregated = aggregates(tag, top);
  const collects = target.steps.some((step) => step.kind === 'selector');
  // Under an aggregator, only the brackets that lead to the target are walked here; the others are summed over.
  const [ranges, scope] = bindRanges(tag, top, (selector) => {
    if (selector.iterator || target.steps.includes(selector)) return true;
    return !isAggregated && (collects || selector.filters.length === 0);
  });
  const value = bindValue(tag, scope);
  const places = target.steps.map((_, at) =>
    bindPlace(target, at, { ...argumentSetting(tag, scope), site: undefined }),
  );
  const root = target.root === 'c' ? 'c' : 'd';
  return (run) =>
    forEachRow(run, ranges, () => {
      const result = value(run);
      let [holder, key]: [Holder, string | number] = [run.roots, root];
      for (const place of places) {
        holder = put(holder, key, own(run, Object.hasOwn(holder, key) ? holder[key] : undefined, place.isList));
        key = place.find(run, holder);
      }
      put(holder, key, result);
    });
}

/** Defines the key, so that one named `__proto__` is a key like any other. */
function put<T>(holder: Holder, key: string | number, value: T): T {
  if (Array.isArray(holder) && typeof key === 'string') return value;
  if (holder[key] !== value)
    Object.defineProperty(holder, key, { value, writable: true, enumerable: true, configurable: true });
  return value;
}

function own(run: Run, value: unknown, isList: boolean): Holder {
  const ours = run.state(copies);
  if (isRecord(value) && ours.has(value)) return value as Holder;
  const asObject = (): object => Object.fromEntries(keysOf(value).map((key) => [key, readKey(value, key)]));
  const copy = Array.isArray(value) ? [...value] : isList ? [] : asObject();
  ours.add(copy);
  return copy as Holder;
}

function bindPlace(target: Path, at: number, setting: Setting): Place {
  const step = target.steps[at];
  if (step?.kind !== 'selector') return { isList: false, find: () => (step?.kind === 'key' ? step.key : '') };
  const frame = frameAt(setting.scope, target, at);
  if (frame) return { isList: true, find: (run) => run.indexes[frame.slot] as number };
  const [filter] = step.filters;
  if (!filter) return { isList: true, find: (_, list) => list.length as number };
  if (filter.left !== 'index') return { isList: true, find: bindGroup(step, setting) };
  const index = bindOperand(filter.right, setting);
  return {
    isList: true,
    find: (run, list) => {
      const [wanted, length] = [Math.trunc(toNumber(index(run)) ?? 0), list.length as number];
      return Math.min(length, Math.max(0, wanted < 0 ? length + wanted : wanted));
    },
  };
}

/** Finds or creates the item whose keys have the values that the brackets give. */
function bindGroup({ filters }: Selector, setting: Setting): Place['find'] {
  const fields = filters.flatMap(({ left, right }) => {
    const step = left === 'index' ? undefined : left.steps[0];
    return step?.kind === 'key' ? { key: step.key, value: bindOperand(right, setting) } : [];
  });
  const idOf = (values: unknown[]): string =>
    JSON.stringify(values.map((value) => equalityKey(value) && toText(value)));
  const indexes = (): WeakMap<object, Map<string, number>> => new WeakMap();
  return (run, holder) => {
    const list = holder as unknown as unknown[];
    const known = run.state(indexes);
    const groups =
      known.get(list) ?? new Map(list.map((item, at) => [idOf(fields.map(({ key }) => readKey(item, key))), at]));
    known.set(list, groups);
    const values = fields.map(({ value }) => value(run));
    const id = idOf(values);
    if (!groups.has(id))
      groups.set(id, list.push(Object.fromEntries(fields.map(({ key }, at) => [key, values[at]]))) - 1);
    return groups.get(id) as number;
  };
}
