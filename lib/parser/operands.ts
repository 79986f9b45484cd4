// Paths and arguments, which hold each other: a path may search by an argument, and an argument may be a path.
import {
  type Comparison,
  type Filter,
  type LoopIterator,
  NESTED_TRANSLATION,
  type Operand,
  type Operator,
  type Path,
  type Selector,
  type Step,
  TagSyntaxError,
} from './ast.js';
import { closingOf, findOutsideStrings, readQuoted, splitList, unquoted } from './quotes.js';

const KEY = /[^.[\]():,"=<>!{}|&;+*]+/y;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const STARTS_PATH = /^(?:\.+\s*[^\s.]|[dc]\s*(?:\.\s*\S|\[))/;
const INDEX = /^(\.+)i$/;
const COMPARISON = /^(?:[<>!=]=?)/;
const ITERATOR = /^(-?)(.+?)(?:\+(\d+)(?:\*(.+))?)?$/s;
const DEEPEST_BRACKETS = 16;

const withoutSpaces = (text: string): string => text.replace(/\s+/g, '');

export class OperandReader {
  readonly typos: string[] = [];
  private depth = 0;

  /** A path that starts with `d`, `c` or dots. */
  path(source: string): Path {
    const [lead = ''] = /^(?:[dc](?=\s*(?:$|[.[]))|\.+)/.exec(source) ?? [];
    if (!lead) throw new TagSyntaxError('a path starts with "d." or "c."');
    const rest = source.slice(lead.length);
    if (lead === 'd' || lead === 'c') return { root: lead, steps: this.steps(rest) };
    return { root: lead.length, steps: this.steps(`.${rest}`) };
  }

  argument(source: string): Operand {
    const quoted = unquoted(source);
    const text = quoted ?? source;
    if (quoted === undefined) {
      if (source === 'null') return { kind: 'text', text: null };
      const key = /^t\((.*)\)$/s.exec(source)?.[1];
      if (key !== undefined) return { kind: 'translation', key: translationKey(key) };
      const path = STARTS_PATH.test(source) && !NUMBER.test(source) ? this.pathArgument(source) : undefined;
      if (path) return path;
    }
    return text.match(NESTED_TRANSLATION) ? { kind: 'translated', text } : { kind: 'text', text };
  }

  /** An argument that may hold `+ - * /`. */
  sum(source: string): Operand {
    for (const operators of ['+-', '*/']) {
      const at = lastOperator(source, operators);
      if (at === -1) continue;
      const [left, right] = [source.slice(0, at), source.slice(at + 1)].map((side) =>
        this.nested(() => this.sum(side.trim()), 0.1),
      );
      return { kind: 'arithmetic', operator: source[at] as Operator, left: left as Operand, right: right as Operand };
    }
    const isBracketed = source.startsWith('(') && closingOf(source, 0) === source.length - 1;
    return isBracketed ? this.nested(() => this.sum(source.slice(1, -1).trim())) : this.argument(source);
  }

  private pathArgument(source: string): Operand | undefined {
    const dots = INDEX.exec(withoutSpaces(source))?.[1];
    if (dots) return { kind: 'index', out: dots.length - 1 };
    try {
      return { kind: 'path', path: this.path(source) };
    } catch (error) {
      // Text may start with a dot too, as in show(. Thank you!).
      if (error instanceof TagSyntaxError) return undefined;
      throw error;
    }
  }

  private nested<T>(read: () => T, cost = 1): T {
    this.depth += cost;
    try {
      if (this.depth > DEEPEST_BRACKETS) throw new TagSyntaxError('it is nested too deeply');
      return read();
    } finally {
      this.depth -= cost;
    }
  }

  private steps(source: string): Step[] {
    const steps: Step[] = [];
    let rest = source.trim();
    while (rest) {
      const last = steps.at(-1);
      if (rest[0] === '[') rest = this.readSelector(rest, steps);
      else if (rest[0] === '.') rest = this.readKey(rest, steps);
      else if (last?.kind === 'selector' && last.iterator && /^\+\s*1/.test(rest)) {
        this.typos.push('write [i+1] in place of [i]+1');
        last.iterator.next = true;
        rest = rest.replace(/^\+\s*1/, '');
      } else if (last?.kind === 'selector' && /^[\p{L}_]/u.test(rest)) {
        this.typos.push('a dot is missing after "]"');
        rest = `.${rest}`;
      } else throw new TagSyntaxError(`"${rest[0]}" cannot stand in a path; put a key that holds it in quotes`);
      rest = rest.trimStart();
    }
    return steps;
  }

  private readKey(source: string, steps: Step[]): string {
    const lead = (/^[.\s]+/.exec(source) as RegExpExecArray)[0];
    for (let dots = withoutSpaces(lead).length; dots > 1; dots--) steps.push({ kind: 'parent' });
    const quoted = readQuoted(source, lead.length);
    KEY.lastIndex = lead.length;
    const bare = quoted ? '' : (KEY.exec(source)?.[0] ?? '');
    if (quoted || bare) steps.push({ kind: 'key', key: quoted?.text ?? withoutSpaces(bare) });
    else if (lead.length === source.length) this.typos.push('a key is missing after the last dot');
    return source.slice(quoted?.end ?? lead.length + bare.length);
  }

  private readSelector(source: string, steps: Step[]): string {
    const close = closingOf(source, 0);
    if (close === -1) this.typos.push('a "]" is missing');
    const iterator = close === -1 ? /^\[\s*i\s*(?:\+\s*1\s*)?(?=\.)/i.exec(source)?.[0] : undefined;
    if (iterator) return this.readSelector(`${iterator}]${source.slice(iterator.length)}`, steps);
    const selector: Selector = { kind: 'selector', filters: [] };
    const iterators: string[] = [];
    for (const item of splitList(source.slice(1, close === -1 ? undefined : close))) {
      const filter = this.nested(() => this.filter(item));
      if (filter) selector.filters.push(filter);
      else if (item) iterators.push(item);
    }
    if (iterators.length > 0) selector.iterator = this.nested(() => this.iterator(iterators));
    steps.push(selector);
    return close === -1 ? '' : source.slice(close + 1);
  }

  private filter(source: string): Filter | undefined {
    const at = findOutsideStrings(source, 0, (character, depth) => depth === 0 && '<>!='.includes(character));
    if (at === -1) {
      const isIndex = /^(?:-?\d+$|\.+i$|[dc]\.)/.test(withoutSpaces(source));
      return isIndex ? { left: 'index', comparison: '=', right: this.argument(source) } : undefined;
    }
    const written = (COMPARISON.exec(source.slice(at)) as RegExpExecArray)[0];
    const left = source.slice(0, at).trim();
    if (written === '!' || !left) throw new TagSyntaxError(`"${source}" is no filter; write one as [price>10]`);
    return {
      left: /^\.?i$/i.test(left) ? 'index' : this.itemPath(left),
      comparison: (written === '==' ? '=' : written) as Comparison,
      right: this.argument(source.slice(at + written.length).trim()),
    };
  }

  private iterator(items: string[]): LoopIterator {
    const iterator: LoopIterator = { next: false, sort: [], distinct: true };
    for (const item of items) {
      let written = item.replace(/\s*([+*-])\s*/g, '$1');
      if (/^(?:[1+]?\+i|i\+\+)$/i.test(written)) {
        this.typos.push(`write [i+1] in place of [${item}]`);
        written = 'i+1';
      }
      const [, minus, name = '', step, times] = ITERATOR.exec(written) ?? [];
      if (/^i-\d+$/.test(name)) throw new TagSyntaxError(`[${item}] is not known; [i=-1] is the last item`);
      if (step !== undefined && step !== '1') this.typos.push(`a loop ends with +1, not +${step}`);
      iterator.next ||= step !== undefined;
      if (times)
        iterator.times = NUMBER.test(times) ? this.argument(times) : { kind: 'path', path: this.itemPath(times) };
      if (/^i$/i.test(name)) Object.assign(iterator, { distinct: false, reversed: minus === '-' });
      // No two items share an index, so a key after it decides nothing.
      else if (iterator.distinct) iterator.sort.push({ path: this.itemPath(name), descending: minus === '-' });
    }
    return iterator;
  }

  private itemPath(source: string): Path {
    return { root: 'item', steps: this.steps(source.startsWith('.') ? source : `.${source}`) };
  }
}

/** A dash between two letters belongs to a key, and one with nothing before it is a sign. */
function lastOperator(source: string, operators: string): number {
  let last = -1;
  findOutsideStrings(source, 0, (character, depth, at) => {
    if (depth > 0 || !operators.includes(character)) return false;
    const before = source.slice(0, at);
    const isSign = /(?:^|[-+*/])\s*$/.test(before) || /(?:^|[^\p{L}_.\d])[\d.]+e$/iu.test(before);
    const isDash =
      character === '-' && /[\p{L}\p{N}_]$/u.test(before) && /^(?![dc]\.)[\p{L}_]/u.test(source.slice(at + 1));
    if (!isSign && !isDash) last = at;
    return false;
  });
  return last;
}

export function translationKey(source: string): string {
  return unquoted(source.trim()) ?? source.trim();
}
