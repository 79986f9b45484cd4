// Which items a loop prints, and in what order.

import { equalityKey, isNothing, toNumber } from '../../formatters/values.js';
import type { Loop, Tag } from '../compiler/plan.js';
import type { LoopIterator } from '../parser/ast.js';
import { pathText, resolvePath } from '../parser/paths.js';
import { limitError } from '../problems/limits.js';
import { isRecord, itemsOf } from './data.js';
import { bindFilters, bindItemPath, bindOperand, bindPath, filterSetting, type Setting, type Test } from './paths.js';
import type { Evaluate, Run } from './run.js';
import { type Frame, findFrame, type Scope, type Selection } from './scope.js';
import { bindSectionItems } from './section-items.js';
import { compareForSort, sortValue } from './sorting.js';

/** `key` is what paths find the frame by. */
export function bindLoop(loop: Loop, outer: Scope, key: Frame['key'] = loop.key): Frame {
  const frame: Frame = {
    key,
    slot: outer.program.slotOf(loop),
    select: () => ({ items: [], order: [] }),
    needs: new Set(),
  };
  const scope = { ...outer, reads: frame.needs };
  if (loop.section) {
    const items = bindSectionItems(loop.section, scope);
    if (loop.section.section?.kind === 'open') frame.itemName = loop.section.section.itemName;
    return Object.assign(frame, { select: (run: Run) => ({ items: items(run), order: undefined }) });
  }
  const site = loop.members[0]?.site;
  const source = bindPath(loop.array, { scope, site, subject: loop.array });
  const setting = filterSetting(loop.array, { scope, subject: loop.array });
  const passes = bindPassing(loop, frame, setting);
  const sort = bindSort(loop.iterator, { ...setting, site });
  const { reversed } = loop.iterator;
  const multiply = bindTimes(loop.iterator, setting);
  frame.needs.delete(frame);
  for (const needed of frame.needs) outer.reads?.add(needed);
  frame.select = (run) => {
    const value = source(run);
    const items = itemsOf(value);
    if (site && !isNothing(value) && value !== '' && !isRecord(value)) {
      run.warn(
        site,
        'not-a-list',
        `${pathText(loop.array)} is a single value and no list, so the loop prints nothing.`,
      );
    }
    if (!passes && !sort && !multiply && !reversed) return { items, order: undefined };
    const order: number[] = [];
    for (let index = 0; index < items.length; index++) {
      if (!passes || passes(run, items[index], index, items.length)) order.push(index);
    }
    if (reversed) order.reverse();
    const selection = sort ? sort(run, items, order) : { items, order };
    return multiply ? { items, order: multiply(run, items, selection.order as number[]) } : selection;
  };
  return frame;
}

function bindPassing(loop: Loop, frame: Frame, setting: Setting): Test | undefined {
  const byMarkers = anyOf(loop.selectors.map((selector) => bindFilters(selector.filters, setting)));
  const inside = { ...setting.scope, frames: [...setting.scope.frames, frame] };
  const byTags = anyOf(loop.members.map((tag) => bindTagFilters(tag, inside)));
  if (!byTags) return byMarkers;
  const { slot } = frame;
  return (run, item, index, count) => {
    run.items[slot] = item;
    run.indexes[slot] = index;
    run.counts[slot] = count;
    return (!byMarkers || byMarkers(run, item, index, count)) && byTags(run, item, index, count);
  };
}

/** Undefined if everything passes. */
function anyOf(tests: readonly (Test | undefined)[]): Test | undefined {
  if (tests.length === 0 || tests.includes(undefined)) return undefined;
  return (run, item, index, count) => (tests as Test[]).some((test) => test(run, item, index, count));
}

/** Whether the current items pass the filters in a tag's own brackets. Undefined if it has none. */
export function bindTagFilters(tag: Tag, scope: Scope): Evaluate<boolean> | undefined {
  const tests = tag.levels.flatMap(({ key, array, selector }) => {
    const frame = selector.filters.length > 0 ? findFrame(scope, key) : undefined;
    const test = frame && bindFilters(selector.filters, filterSetting(array, { scope, subject: array }));
    if (!frame || !test) return [];
    const { slot } = frame;
    return (run: Run): boolean => test(run, run.items[slot], run.indexes[slot] as number, run.counts[slot] as number);
  });
  return tests.length < 2 ? tests[0] : (run) => tests.every((test) => test(run));
}

type Sort = (run: Run, items: readonly unknown[], order: number[]) => Selection;

function bindSort({ sort, distinct }: LoopIterator, setting: Setting): Sort | undefined {
  if (sort.length === 0) return undefined;
  const keys = sort.map(({ path, descending }) => ({
    path,
    read: bindItemPath(resolvePath(path), setting),
    sign: descending ? -1 : 1,
  }));
  return (run, items, order) => {
    for (const { path, read } of keys) {
      if (!isRecord(items[0]) || items.some((item) => read(run, item) !== undefined)) continue;
      const message = `no item has a key "${pathText(path).slice(1)}" to sort by. To print the items in their order, write [i].`;
      run.warn(setting.site, 'missing-key', message);
    }
    const columns = keys.map(({ read, sign }) => ({
      compare: compareForSort(run, sign),
      values: Array.from(items, (item) => sortValue(read(run, item))),
    }));
    order.sort((left, right) => {
      for (const { compare, values } of columns) {
        const difference = compare(values[left], values[right]);
        if (difference !== 0) return difference;
      }
      return 0;
    });
    if (!distinct) return { items, order };
    const seen = new Set<string>();
    const isNew = (key: string): boolean => seen.size < seen.add(key).size;
    const firsts = order.filter((index) =>
      isNew(JSON.stringify(columns.map(({ values }) => equalityKey(values[index])))),
    );
    return { items, order: firsts, withRepeats: order };
  };
}

function bindTimes(
  { times }: LoopIterator,
  setting: Setting,
): ((run: Run, items: readonly unknown[], order: number[]) => number[]) | undefined {
  if (!times) return undefined;
  const count = times.kind === 'path' ? bindItemPath(times.path, setting) : bindOperand(times, setting);
  return (run, items, order) => {
    const counts = order.map((index) => Math.max(0, Math.floor(toNumber(count(run, items[index])) ?? 0)));
    if (counts.reduce((sum, each) => sum + each, 0) > run.limits.repetitions) {
      throw limitError('repetitions', run.limits, 'The number of repetitions');
    }
    return order.flatMap((index, at) => new Array<number>(counts[at] as number).fill(index));
  };
}

export const lengthOf = ({ items, order }: Selection): number => (order ?? items).length;

/** Makes the item at this printed position the current one. Past the end there is none. */
export function enter(run: Run, slot: number, { items, order }: Selection, position: number): void {
  const index = order ? (order[position] ?? items.length) : position;
  run.items[slot] = items[index];
  run.indexes[slot] = index;
  run.positions[slot] = position;
  run.counts[slot] = items.length;
}

/** Calls `visit` for each row of these nested loops, then leaves them as they were. */
export function forEachRow(
  run: Run,
  frames: readonly Frame[],
  visit: () => void,
  withRepeats = false,
  depth = 0,
): void {
  const frame = frames[depth];
  if (!frame) {
    visit();
    return;
  }
  const { slot } = frame;
  const saved = [run.items[slot], run.indexes[slot], run.positions[slot], run.counts[slot]] as [
    unknown,
    number,
    number,
    number,
  ];
  const printed = frame.select(run);
  const selection = withRepeats && printed.withRepeats ? { items: printed.items, order: printed.withRepeats } : printed;
  for (let position = 0, length = lengthOf(selection); position < length; position++) {
    run.repeat();
    enter(run, slot, selection, position);
    forEachRow(run, frames, visit, withRepeats, depth + 1);
  }
  [run.items[slot], run.indexes[slot], run.positions[slot], run.counts[slot]] = saved;
}
