// What a section repeats over, after the filters in its opening tag.
import { equalityKey, toNumber, toText } from '../../formatters/values.js';
import type { Tag } from '../compiler/plan.js';
import { limitError } from '../problems/limits.js';
import { isRecord, keysOf, readKey } from './data.js';
import { Entry, NO_ITEM } from './lookups.js';
import { bindOperand, COMPARISONS } from './paths.js';
import type { Evaluate, Run } from './run.js';
import type { Scope } from './scope.js';
import { compareForSort, sortValue } from './sorting.js';

type ListFilter = (run: Run, items: unknown[], ...args: unknown[]) => unknown[];

const TESTS: ReadonlyMap<string, (left: unknown, right: unknown) => boolean> = new Map([
  ['<', COMPARISONS['<']],
  ['<=', COMPARISONS['<=']],
  ['>', COMPARISONS['>']],
  ['>=', COMPARISONS['>=']],
  ['==', COMPARISONS['=']],
  ['===', COMPARISONS['=']],
  ['!=', COMPARISONS['!=']],
  ['!==', COMPARISONS['!=']],
]);

const field = (item: unknown, key: unknown): unknown =>
  key === undefined || key === '' ? item : toText(key).split('.').reduce(readKey, item);

function sorted(run: Run, items: unknown[], key: unknown, direction: unknown): unknown[] {
  const compare = compareForSort(run, /^de/i.test(toText(direction)) ? -1 : 1);
  return items.toSorted((left, right) => compare(sortValue(field(left, key)), sortValue(field(right, key))));
}

function groups(items: unknown[], key: unknown): unknown[][] {
  const byValue = new Map<unknown, unknown[]>();
  for (const item of items) {
    const value = equalityKey(field(item, key));
    if (!byValue.get(value)?.push(item)) byValue.set(value, [item]);
  }
  return [...byValue.values()];
}

/** Each gives the list that the syntax names after it, such as `filtered`. */
const FILTERS: Readonly<Record<string, ListFilter>> = {
  group(_, items, size) {
    const length = Math.max(1, Math.floor(toNumber(size) ?? 1));
    return Array.from({ length: Math.ceil(items.length / length) }, (_, at) => ({
      group: items.slice(at * length, (at + 1) * length),
    }));
  },
  loop(run, [count]) {
    const length = Math.max(0, Math.floor(toNumber(count) ?? 0));
    if (length > run.limits.repetitions) throw limitError('repetitions', run.limits, 'The number of repetitions');
    return Array.from({ length }, (_, index) => index);
  },
  filter(run, items, key, operator, wanted) {
    const test =
      TESTS.get(toText(operator)) ??
      run.context.fail('bad-argument', `filter compares with one of ${[...TESTS.keys()].join(' ')}.`);
    return [{ filtered: items.filter((item) => test(field(item, key), wanted)) }];
  },
  sort: (run, items, key, direction) => [{ sorted: sorted(run, items, key, direction) }],
  distinct(run, items, key, direction) {
    const firsts = groups(items, key).map(([first]) => first);
    return direction === undefined ? firsts : sorted(run, firsts, key, direction);
  },
  break: (_, items, key) => groups(items, key).map((group) => ({ break: group })),
};

export function bindSectionItems(tag: Tag, scope: Scope): Evaluate<unknown[]> {
  // A section is also a test, so a key that is absent is no mistake.
  const value = bindOperand(tag.subject, { scope });
  const filters = tag.calls.map(({ name, args }) => ({
    apply: FILTERS[name] as ListFilter,
    args: args.map((each) => bindOperand(each, { scope })),
  }));
  const listsEntries = tag.section?.kind === 'open' && tag.section.repeats === 'entries';
  return (run) => {
    const found = value(run);
    if (found === true && filters.length === 0) return [NO_ITEM];
    let items = Array.isArray(found) ? found : found instanceof Set ? [...found] : found ? [found] : [];
    if (listsEntries && items[0] === found && isRecord(found))
      items = keysOf(found).map((key) => new Entry(key, readKey(found, key)));
    run.context.site = tag.site;
    for (const { apply, args } of filters) items = apply(run, items, ...args.map((each) => each(run)));
    return items;
  };
}
