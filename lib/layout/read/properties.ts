import { isNothing, toNumber, toText } from '../../../formatters/values.js';
import { suggestion } from '../../problems/nearest.js';
import type { Problem } from '../../problems/problem.js';
import { at, type Layout } from '../model.js';
import { parseLength, UNITS, type Units } from './units.js';

export type Json = Record<string, unknown>;

/** A property's dotted path, or its several spellings with the documented one first. */
export type Names = string | readonly string[];

/** What reading one layout has found so far. */
export interface Findings {
  errors: Problem[];
  warnings: Problem[];
  bindings: Layout['bindings'];
}

/** 200 inches, the largest page that a PDF may have. */
export const MAX_LENGTH = 14_400;

export function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads the properties of one object. A wrong one is recorded and read as absent, so that all mistakes are found. */
export class Properties {
  private readonly known = new Set<string>();

  constructor(
    private readonly source: Json,
    readonly place: string,
    readonly findings: Findings,
    /** The unit of a length that is a plain number. */
    readonly bareUnit?: string,
  ) {}

  /** The first spelling that is present. null counts as absent. */
  find(names: Names): { name: string; value: unknown } {
    const spellings = [names].flat();
    for (const name of spellings) this.known.add(name);
    for (const name of spellings) {
      const value = this.peek(name);
      if (value !== undefined) return { name, value };
    }
    return { name: spellings[0] ?? '', value: undefined };
  }

  /** Looks at a value without counting it as read. */
  peek(name: string): unknown {
    const step = (owner: unknown, key: string): unknown =>
      isObject(owner) && Object.hasOwn(owner, key) ? owner[key] : undefined;
    return name.split('.').reduce(step, this.source) ?? undefined;
  }

  fail(name: string, complaint: string): undefined {
    this.findings.errors.push({ code: 'bad-layout', message: `${at(this.place)}, ${name}: ${complaint}` });
    return undefined;
  }

  /** `example` shows what to write. Returns whether the property is there. */
  require(names: Names, example: string): boolean {
    const spellings = [names].flat();
    if (spellings.some((name) => this.peek(name) !== undefined)) return true;
    const name = spellings[0] ?? '';
    this.fail(name, `it is missing. Add "${name.split('.').at(-1)}": ${example}.`);
    return false;
  }

  /** `convert` gives undefined for a value that is not what `expected` describes. */
  read<Value>(
    names: Names,
    expected: string,
    convert: (value: unknown) => Value | undefined,
    hint = '',
  ): Value | undefined {
    const { name, value } = this.find(names);
    if (value === undefined) return undefined;
    return convert(value) ?? this.fail(name, `${shown(value)} is not ${expected}.${hint}`);
  }

  text(names: Names): string | undefined {
    return this.read(names, 'text', (value) =>
      ['string', 'number'].includes(typeof value) ? toText(value) : undefined,
    );
  }

  flag(names: Names): boolean | undefined {
    return this.read(names, 'true or false', toFlag);
  }

  number(names: Names, least: number, most: number): number | undefined {
    return this.read(names, `a number from ${least} to ${most}`, (value) => between(toNumber(value), least, most));
  }

  length(names: Names, least = -MAX_LENGTH, bareUnit = this.bareUnit, units: Units = UNITS): number | undefined {
    const size = least > 0 ? 'a length above zero' : least === 0 ? 'a length of zero or more' : 'a length';
    const form = bareUnit ? `a number of ${bareUnit}, or text with a unit` : 'text with a unit';
    const expected = `${size}, up to 200in. Write ${form}, such as "10mm": in, mm, cm, pt or px`;
    return this.read(names, expected, (value) => between(parseLength(value, bareUnit, units), least, MAX_LENGTH));
  }

  /** One of `choices`, in any case. */
  choice<Choice extends string>(names: Names, choices: readonly Choice[]): Choice | undefined {
    const written = toText(this.find(names).value).trim().toLowerCase();
    const found = choices.find((choice) => choice.toLowerCase() === written);
    return this.read(names, `one of ${choices.join(', ')}`, () => found, found ? '' : suggestion(written, choices));
  }

  /** What `meanings` gives for the word that is written. */
  meaning<Value>(names: Names, meanings: Readonly<Record<string, Value>>): Value | undefined {
    const word = this.choice(names, Object.keys(meanings));
    return word === undefined ? undefined : meanings[word];
  }

  object(names: Names): Json | undefined {
    return this.read(names, 'an object', (value) => (isObject(value) ? value : undefined));
  }

  objects(names: Names): Json[] {
    const list = this.read(names, 'a list', (value) => (Array.isArray(value) ? (value as unknown[]) : undefined)) ?? [];
    const { name } = this.find(names);
    return list.filter(
      (item, index): item is Json =>
        isObject(item) || !!this.fail(`${name}[${index}]`, `${shown(item)} is not an object.`),
    );
  }

  /** Warns of each property that nothing has asked for. */
  finish(owner: Json = this.source, prefix = ''): void {
    for (const [key, value] of Object.entries(owner)) {
      const name = prefix + key;
      if (this.known.has(name) || isNothing(value) || /^[$_]/.test(key)) continue;
      const isParent = [...this.known].some((known) => known.startsWith(`${name}.`));
      if (isParent && isObject(value)) this.finish(value, `${name}.`);
      else if (isParent) this.fail(name, `${shown(value)} is not an object.`);
      else {
        const siblings = [...this.known].filter((known) => known.startsWith(prefix));
        const meant = suggestion(
          key,
          siblings.map((known) => known.slice(prefix.length).split('.')[0] ?? ''),
        );
        const message = `${at(this.place)}, ${name}: there is no such property, so it is ignored.${meant}`;
        this.findings.warnings.push({ code: 'unknown-property', message });
      }
    }
  }
}

export function toFlag(value: unknown): boolean | undefined {
  const text = typeof value === 'object' ? '' : toText(value).trim().toLowerCase();
  if (['true', 'yes', '1'].includes(text)) return true;
  return ['false', 'no', '0'].includes(text) ? false : undefined;
}

function between(value: number | undefined, least: number, most: number): number | undefined {
  return value !== undefined && value >= least && value <= most ? value : undefined;
}

/** A value, short enough for a message. */
export function shown(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  return typeof value === 'string'
    ? JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value)
    : toText(value);
}
