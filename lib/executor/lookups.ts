// In the section syntaxes a name is looked up in the items of the sections around it, from the inside out.
import type { Site } from '../compiler/site.js';
import { evaluate } from '../expression/evaluate.js';
import { readsOf } from '../expression/reads.js';
import type { Lookup, Operand } from '../parser/ast.js';
import { suggestion } from '../problems/nearest.js';
import { PlatenError } from '../problems/problem.js';
import { filledKeysOf, readKey } from './data.js';
import type { Evaluate, Run } from './run.js';
import type { Frame, Scope } from './scope.js';

/** An object's value in `{{#each}}`, which also knows its key. */
export class Entry {
  constructor(
    readonly key: string,
    readonly value: unknown,
  ) {}
}

/** The one turn of a section whose value is `true`. The item and the index stay those of the list around it. */
export const NO_ITEM = Symbol('no item');

const innermostOf = (run: Run, frames: readonly Frame[]): Frame | undefined =>
  frames.find(({ slot }) => run.items[slot] !== NO_ITEM);

const itemOf = (run: Run, { slot }: Frame): unknown => {
  const item = run.items[slot];
  return item instanceof Entry ? item.value : item;
};

const LOOP_NAMES: ReadonlyMap<string, (run: Run, slot: number) => unknown> = new Map<
  string,
  (run: Run, slot: number) => unknown
>([
  ['index', (run, slot) => run.positions[slot]],
  ['first', (run, slot) => run.positions[slot] === 0],
  ['last', (run, slot) => run.positions[slot] === (run.counts[slot] as number) - 1],
  ['key', (run, slot) => (run.items[slot] as Entry | undefined)?.key ?? run.positions[slot]],
]);

/** Gives the value of a bare name. After the data come the complement's keys, and `c` for the complement itself. */
function bindNames(scope: Scope, { up, skipsNull }: Lookup): (run: Run, name: string) => unknown {
  const frames = scope.frames.toReversed().slice(up);
  for (const frame of frames) scope.reads?.add(frame);
  return (run, name) => {
    let isNull = false;
    for (const frame of frames) {
      const value = name === frame.itemName ? itemOf(run, frame) : readKey(itemOf(run, frame), name);
      if (value === null && skipsNull) isNull = true;
      else if (value !== undefined) return value;
    }
    const value = readKey(run.roots.d, name);
    if (value !== undefined || isNull) return value ?? null;
    const innermost = name[0] === '@' || name[0] === '$' ? innermostOf(run, frames) : undefined;
    if (innermost) return LOOP_NAMES.get(name.slice(1))?.(run, innermost.slot);
    return name === 'c' ? run.roots.c : readKey(run.roots.c, name);
  };
}

const answersBySiblings = (): Map<readonly string[], boolean> => new Map();

export function bindLookup(lookup: Lookup, scope: Scope, site: Site | undefined): Evaluate {
  const { source, keys, expression, up, orText, siblings = [] } = lookup;
  const named = bindNames(scope, lookup);
  const knowsNone = (run: Run): boolean => {
    const answers = run.state(answersBySiblings);
    if (!answers.has(siblings))
      answers.set(
        siblings,
        siblings.every((name) => named(run, name) === undefined),
      );
    return answers.get(siblings) as boolean;
  };
  const warnAbsent = (run: Run, path: string): void =>
    site &&
    run.warn(site, 'missing-key', () => {
      // With none of its names in the data, a document with braces in it was no template of this kind.
      if (orText !== undefined && knowsNone(run)) return undefined;
      const known = [...scope.frames.map((frame) => itemOf(run, frame)), run.roots.d].flatMap(filledKeysOf);
      return `the data has no key "${path}"${orText === undefined ? '' : ', so this stays as text'}.${suggestion(path, known)}`;
    });
  if (keys?.length === 0) {
    const frames = scope.frames.toReversed().slice(up);
    return (run) => {
      const innermost = innermostOf(run, frames);
      return innermost ? itemOf(run, innermost) : run.roots.d;
    };
  }
  const [first = '', ...rest] = keys ?? [];
  const roots = expression ? readsOf(expression).map(({ path }) => path[0] as string) : [first];
  return (run) => {
    // A key may be the tag's whole text, with its dots, dashes and spaces.
    const whole = keys?.length === 1 ? undefined : named(run, source);
    if (whole !== undefined) return whole;
    if (orText !== undefined && roots.every((name) => named(run, name) === undefined)) {
      warnAbsent(run, source);
      return orText;
    }
    if (expression) return evaluateIn(run, lookup, named, site, (path) => warnAbsent(run, path));
    let value = named(run, first);
    for (const key of rest) value = value === null ? null : readKey(value, key);
    if (value === undefined) warnAbsent(run, source);
    return value;
  };
}

export function bindOptions(subject: Operand, scope: Scope): Evaluate<(name: string) => unknown> {
  if (subject.kind !== 'lookup' || !subject.keys?.length) return () => () => undefined;
  const named = bindNames(scope, subject);
  const { keys } = subject;
  return (run) => (name) => {
    const [first = '', ...rest] = keys.with(-1, `${keys.at(-1)}_${name}`);
    return rest.reduce(readKey, named(run, first));
  };
}

function evaluateIn(
  run: Run,
  { expression }: Lookup,
  named: (run: Run, name: string) => unknown,
  site: Site | undefined,
  absent: (path: string) => void,
): unknown {
  try {
    return (
      expression &&
      evaluate(expression, { lookup: (name) => named(run, name), read: readKey, absent, lang: run.settings.lang })
    );
  } catch (error) {
    if (!(error instanceof PlatenError)) throw error;
    run.warn(site, error.code, error.message);
    return undefined;
  }
}
