// Turns paths, filters and arguments into closures. All that the template decides is decided here, once.
import { calculate } from '../../formatters/arithmetic.js';
import { translate } from '../../formatters/translation.js';
import { areEqual, equalityKey, isNothing, order, toNumber, toText } from '../../formatters/values.js';
import type { Site } from '../compiler/site.js';
import {
  type Comparison,
  type Filter,
  NESTED_TRANSLATION,
  type Operand,
  type Path,
  type Selector,
  type Step,
} from '../parser/ast.js';
import { translationKey } from '../parser/operands.js';
import { arrayKey, pathText, resolvePath, surroundingsOf } from '../parser/paths.js';
import { suggestion } from '../problems/nearest.js';
import { filledKeysOf, itemsOf, readKey } from './data.js';
import { bindLookup, bindOptions } from './lookups.js';
import type { Evaluate, Run } from './run.js';
import { type Frame, findFrame, type Scope } from './scope.js';

/** Where an operand is written. */
export interface Setting {
  scope: Scope;
  /** The path of the tag, which `.i` counts the loops of. */
  subject?: Path;
  /** What one leading dot stands for. In a tag's own path, that is the object that holds the searched array. */
  base?: Path;
  /** Who to tell about a key that is absent. Nobody, if the tag tests for that. */
  site?: Site;
}

export type Test = (run: Run, item: unknown, index: number, count: number) => boolean;
type Move = (run: Run, value: unknown) => unknown;

const SMALLEST_INDEXED = 12;

export const COMPARISONS: Readonly<Record<Comparison, (left: unknown, right: unknown) => boolean>> = {
  '=': areEqual,
  '!=': (left, right) => !areEqual(left, right),
  '<': (left, right) => order(left, right) < 0,
  '<=': (left, right) => order(left, right) <= 0,
  '>': (left, right) => order(left, right) > 0,
  '>=': (left, right) => order(left, right) >= 0,
};

export function bindOperand(operand: Operand, setting: Setting): Evaluate {
  switch (operand.kind) {
    case 'text':
      return () => operand.text;
    case 'translation':
      return (run) => translate(run.settings, operand.key);
    case 'translated':
      return (run) =>
        operand.text.replace(NESTED_TRANSLATION, (_, key) => translate(run.settings, translationKey(key)));
    case 'path':
      return bindPath(operand.path, setting);
    case 'index':
      return bindIndex(operand.out, setting);
    case 'lookup':
      return bindLookup(operand, setting.scope, setting.site);
    case 'options':
      return bindOptions(operand.of, setting.scope);
    case 'joined': {
      const pieces = operand.pieces.map((piece) => bindOperand(piece, setting));
      return (run) => pieces.map((piece) => toText(piece(run))).join('');
    }
    case 'arithmetic': {
      const [left, right] = [bindOperand(operand.left, setting), bindOperand(operand.right, setting)];
      return (run) => calculate(run.context, operand.operator, left(run), right(run));
    }
  }
}

function bindIndex(out: number, { scope, subject }: Setting): Evaluate {
  const own = (subject?.steps ?? []).flatMap((step, at) =>
    step.kind === 'selector' && step.iterator
      ? (frameAt({ ...scope, reads: undefined }, subject as Path, at) ?? [])
      : [],
  );
  const frame = own.at(-1 - out) ?? scope.frames.at(-1 - out);
  if (!frame) return () => 0;
  scope.reads?.add(frame);
  const { slot } = frame;
  return (run) => run.indexes[slot];
}

/** The running loop that the brackets at this step stand for. */
export function frameAt(scope: Scope, { root, steps }: Path, at: number): Frame | undefined {
  const step = steps[at];
  if (step?.kind !== 'selector') return undefined;
  const own = findFrame(scope, step);
  if (own || !step.iterator) return own;
  return findFrame(scope, arrayKey(resolvePath({ root, steps: steps.slice(0, at) })));
}

export function bindPath(written: Path, setting: Setting): Evaluate {
  const path = resolvePath(written, setting.base);
  let start = path.steps.length;
  let frame: Frame | undefined;
  while (start > 0 && !frame) frame = frameAt(setting.scope, path, --start);
  if (frame) start++;
  const slot = frame?.slot ?? -1;
  const root = path.root === 'c' ? 'c' : 'd';
  const origin: Evaluate = frame ? (run) => run.items[slot] : (run) => run.roots[root];
  const steps = path.steps.slice(start);
  const moves = steps.map((step, at) => bindMove(step, { root, steps: path.steps.slice(0, start + at) }, setting));
  const [only] = steps;
  const { site } = setting;
  const absent: Evaluate = (run) => {
    if (root === 'c' && only?.kind === 'key' && only.key === 'now' && steps.length === 1) return run.state(now);
    if (site) run.warn(site, 'missing-key', () => describeAbsence(run, origin(run), path, start, moves));
    return undefined;
  };
  if (!only) return origin;
  if (frame && steps.length === 1 && only.kind === 'key') {
    const { key } = only;
    return (run) => {
      const value = readKey(run.items[slot], key);
      return value === undefined ? absent(run) : value;
    };
  }
  return (run) => {
    let value = origin(run);
    for (const move of moves) value = move(run, value);
    return value === undefined ? absent(run) : value;
  };
}

const now = (): string => new Date().toISOString();

/** Nothing is said of a null on the way, nor of a search that finds nothing: the data has answered. */
function describeAbsence(
  run: Run,
  origin: unknown,
  path: Path,
  start: number,
  moves: readonly Move[],
): string | undefined {
  let holder = origin;
  for (const [at, move] of moves.entries()) {
    const step = path.steps[start + at] as Step;
    const value = move(run, holder);
    if (isNothing(holder) && start + at > 0) return undefined;
    if (value === undefined && step.kind === 'key') {
      const parent = pathText({ root: path.root, steps: path.steps.slice(0, start + at) });
      const hint = Array.isArray(holder)
        ? ` It is a list: write ${parent}[i].${step.key} or ${parent}[0].${step.key}.`
        : suggestion(step.key, filledKeysOf(holder));
      return `${parent} has no key "${step.key}".${hint}`;
    }
    holder = value;
  }
  return undefined;
}

function bindMove(step: Step, before: Path, setting: Setting): Move {
  if (step.kind !== 'selector') {
    const key = step.kind === 'key' ? step.key : '';
    return (_, value) => readKey(value, key);
  }
  // Brackets that a relative path took over from the tag's own keep the meaning that they had there.
  const inner = filterSetting(before, setting.base?.steps.includes(step) ? { ...setting, base: undefined } : setting);
  const [filter, ...others] = step.filters;
  if (filter?.left === 'index' && filter.comparison === '=' && others.length === 0) {
    const index = bindOperand(filter.right, inner);
    return (run, value) => {
      const at = toNumber(index(run));
      return at === undefined || !Number.isInteger(at) ? undefined : itemsOf(value).at(at);
    };
  }
  return bindSearch(step, inner);
}

export function filterSetting(array: Path, setting: Setting): Setting {
  return { ...setting, base: setting.base ?? surroundingsOf(array), site: undefined };
}

/** A search by equality builds an index of its array once for each render, so a loop around it does not rescan. */
function bindSearch(selector: Selector, setting: Setting): Move {
  const test = bindFilters(selector.filters, setting) ?? ((): boolean => true);
  const equality = selector.filters.find((filter) => filter.comparison === '=' && filter.left !== 'index');
  const field = equality && bindItemPath(equality.left as Path, setting);
  const wanted = equality && bindOperand(equality.right, setting);
  const operands = selector.filters.map((filter) => bindOperand(filter.right, setting));
  const searches = (): WeakMap<object, Searched> => new WeakMap();
  return (run, value) => {
    if (Array.isArray(value) && value.length < SMALLEST_INDEXED)
      return value.find((item, at) => test(run, item, at, value.length));
    if (typeof value !== 'object' || value === null) return undefined;
    const known = run.state(searches);
    let searched = known.get(value);
    if (!searched || (Array.isArray(value) && searched.count !== value.length)) {
      searched = indexed(itemsOf(value), (item) => equalityKey(field?.(run, item)));
      known.set(value, searched);
    }
    const { items, count, byValue, found } = searched;
    const first = (candidates: readonly number[] = []): unknown =>
      items[candidates.find((at) => test(run, items[at], at, count)) ?? -1];
    if (wanted) return first(byValue.get(equalityKey(wanted(run))));
    const asked = JSON.stringify(operands.map((operand) => equalityKey(operand(run))));
    if (!found.has(asked)) found.set(asked, first(byValue.get(null)));
    return found.get(asked);
  };
}

interface Searched {
  items: readonly unknown[];
  count: number;
  byValue: Map<unknown, number[]>;
  /** The answers to searches that no index can serve. */
  found: Map<string, unknown>;
}

function indexed(items: readonly unknown[], keyOf: (item: unknown) => unknown): Searched {
  const byValue = new Map<unknown, number[]>();
  for (let at = 0; at < items.length; at++) {
    const key = keyOf(items[at]);
    if (!byValue.get(key)?.push(at)) byValue.set(key, [at]);
  }
  return { items, count: items.length, byValue, found: new Map() };
}

/** A path that starts at an item of the array being filtered or sorted. */
export function bindItemPath(path: Path, setting: Setting): Move {
  const moves = resolvePath(path).steps.map((step) => bindMove(step, { root: 'd', steps: [] }, setting));
  return moves.length === 1 ? (moves[0] as Move) : (run, item) => moves.reduce((value, move) => move(run, value), item);
}

/** Undefined where there is nothing to test. */
export function bindFilters(filters: readonly Filter[], setting: Setting): Test | undefined {
  const tests = filters.map((filter) => bindFilter(filter, setting));
  if (tests.length < 2) return tests[0];
  return (run, item, index, count) => tests.every((test) => test(run, item, index, count));
}

function bindFilter({ left, comparison, right }: Filter, setting: Setting): Test {
  const compare = COMPARISONS[comparison];
  const operand = bindOperand(right, setting);
  if (left !== 'index') {
    const field = bindItemPath(left, setting);
    return (run, item) => compare(field(run, item), operand(run));
  }
  return (run, _, index, count) => {
    const wanted = toNumber(operand(run));
    return wanted !== undefined && compare(index, wanted < 0 ? count + wanted : wanted);
  };
}
