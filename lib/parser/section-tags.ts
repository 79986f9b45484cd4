// The tags of the two syntaxes that name values by the sections around them: `{name}` and `{{name}}`.
import { parseExpression } from '../expression/parse.js';
import { PlatenError } from '../problems/problem.js';
import { type Call, type Lookup, type Opening, type Operand, type SectionMark, TagSyntaxError } from './ast.js';
import { BREAK, withoutUnseen } from './find-tags.js';
import { isComment, mustachePath } from './mustache.js';
import { OperandReader } from './operands.js';
import { readCalls } from './parse-tag.js';

export type SectionSyntax = 'sections' | 'mustache';

export interface SectionTag {
  subject: Operand;
  calls: Call[];
  mark?: SectionMark;
  shows?: 'raw' | 'picture' | 'barcode';
}

/** A key as people name a column, such as `Price (net)` or `VAT %`. */
const NAME = /^[\p{L}\p{N}_$](?:[\p{L}\p{M}\p{N}_$ ?%'°#&/.)-]| \(){0,100}$/u;
const PATH = /^[\p{L}_$][\p{L}\p{N}_$]*(?:\.[\p{L}\p{N}_$]+)*$/u;
const STRING = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/.source;
const SECTION_TAG = /\{[^{}]{1,2000}\}/g;
const MUSTACHE_TAG =
  /\{\{\{[^{}]{1,2000}\}\}\}|\{\{!--[\s\S]{0,5000}?--\}\}|\{\{(?!\{)(?:\{\{[^{}]{1,200}\}\}|[^{}]){1,2000}\}\}/g;
const HELPER = /^(each|if|unless|with)\s+(.*?)(?:\sas\s*\|\s*([\p{L}\p{N}_]+)\s*\|)?$/su;
const SHOWS: Readonly<Record<string, SectionTag['shows']>> = { '%': 'picture', '|': 'barcode', '@': 'raw', '&': 'raw' };

export function findSectionTags(text: string, syntax: SectionSyntax): { start: number; end: number }[] {
  // An editor may cut between the two braces too, so a break is read as nothing.
  const offsets = text.includes(BREAK) ? [...text.matchAll(/[^\uFDD0]/g)].map((each) => each.index) : undefined;
  const found = [...text.replaceAll(BREAK, '').matchAll(syntax === 'mustache' ? MUSTACHE_TAG : SECTION_TAG)];
  return found.map(({ index, 0: tag }) => ({
    start: offsets?.[index] ?? index,
    end: (offsets?.[index + tag.length - 1] ?? index + tag.length - 1) + 1,
  }));
}

/** Undefined for a comment. Throws `TagSyntaxError` for what is no tag. */
export function parseSectionTag(
  tag: string,
  syntax: SectionSyntax,
  isFormatter: (name: string) => boolean,
): SectionTag | undefined {
  const reader = new SectionReader(syntax, isFormatter);
  const text = withoutUnseen(tag).replace(/[‘’‚]/g, "'").replace(/[“”„]/g, '"').replaceAll('\u00A0', ' ');
  if (syntax === 'sections') return reader.tag(text.slice(1, -1).trim());
  if (text.startsWith('{{{')) return { ...reader.value(text.slice(3, -3).trim()), shows: 'raw' };
  if (isComment(text)) return undefined;
  const body = text.slice(2, -2).replace(/^~|~$/g, '').trim();
  return body.startsWith('qr:') ? reader.qrCode(body.slice(3).trim()) : reader.tag(body);
}

class SectionReader {
  constructor(
    private readonly syntax: SectionSyntax,
    private readonly isFormatter: (name: string) => boolean,
  ) {}

  tag(body: string): SectionTag {
    const [sign = '', rest] = [body[0], body.slice(1).trim()];
    const nothing = { subject: { kind: 'text', text: null }, calls: [] } satisfies SectionTag;
    if (sign === '/') return { ...nothing, mark: { kind: 'close', name: rest } };
    if (this.syntax === 'mustache' && (body === 'else' || body === '^')) return { ...nothing, mark: { kind: 'else' } };
    if (this.syntax === 'mustache' && /^else\s+(?:if|unless)\s/.test(body)) {
      const tag = this.opening(body.slice(4).trim(), false);
      return { ...tag, mark: { kind: 'else', opens: tag.mark } };
    }
    const [, element, list] = (this.syntax === 'sections' && /^-(\w+:\w+)\s+(.+)$/s.exec(body)) || [];
    if (list) {
      const tag = this.opening(list, false);
      return { ...tag, mark: { ...tag.mark, element } };
    }
    if (sign === '#' || sign === '^') return this.opening(rest, sign === '^');
    const shows = (this.syntax === 'mustache' ? '&' : '%|@').includes(sign) ? SHOWS[sign] : undefined;
    return shows ? { ...this.value(rest.replace(/^%/, '')), shows } : this.value(body);
  }

  qrCode(template: string): SectionTag {
    const pieces = template
      .split(/\{\{(.*?)\}\}/)
      .map((piece, at): Operand => (at % 2 ? this.lookup(piece.trim()) : { kind: 'text', text: piece }));
    return { subject: { kind: 'joined', pieces }, calls: [], shows: 'barcode' };
  }

  value(source: string): SectionTag {
    const [, name = '', chain = '', formatter = ''] = /^([^:?|"']+)(:\s*(\w+).*)$/s.exec(source) ?? [];
    if (formatter && this.isFormatter(formatter))
      return { subject: this.lookup(name.trim()), calls: readCalls(chain, new OperandReader(), () => false) };
    const [subject = '', ...filters] = splitOutside(source, '|');
    return { subject: this.lookup(subject), calls: filters.map((filter) => this.filter(filter)) };
  }

  private opening(source: string, isInverted: boolean): SectionTag & { mark: Opening } {
    const [, helper, argument, itemName] = (this.syntax === 'mustache' && HELPER.exec(source)) || [];
    const tests = isInverted || helper === 'if' || helper === 'unless';
    const { subject, calls } = this.value(argument ?? source);
    const repeats = helper === 'each' ? 'entries' : 'items';
    const mark: Opening = {
      kind: 'open',
      name: helper ?? source,
      repeats: tests ? undefined : repeats,
      shows: !isInverted && helper !== 'unless',
      itemName,
    };
    return { subject, calls, mark };
  }

  /** `name:first:second`, as in Angular. */
  private filter(source: string): Call {
    const [name = '', ...args] = splitOutside(source, ':');
    if (!/^[A-Za-z_$][\w$]*$/.test(name)) throw new TagSyntaxError(`"${name}" is no formatter's name.`);
    return {
      name,
      args: args.map((argument): Operand => {
        const text = /^(?:"([^"\\]*)"|'([^'\\]*)'|(-?\d+(?:\.\d+)?))$/.exec(argument);
        return text ? { kind: 'text', text: text[1] ?? text[2] ?? text[3] ?? '' } : this.lookup(argument);
      }),
    };
  }

  private lookup(source: string): Lookup {
    const lookup: Lookup = { kind: 'lookup', source, up: 0, skipsNull: this.syntax === 'sections' };
    if (source === '.' || source === 'this') return { ...lookup, keys: [] };
    const path = this.syntax === 'mustache' && mustachePath(source);
    if (path) return { ...lookup, ...path };
    if (PATH.test(source) && !/^(?:true|false|null)$/.test(source)) return { ...lookup, keys: source.split('.') };
    try {
      return { ...lookup, expression: parseExpression(source) };
    } catch (error) {
      if (NAME.test(source)) return { ...lookup, keys: [source] };
      throw error instanceof PlatenError ? new TagSyntaxError(error.message) : error;
    }
  }
}

/** Splits at a sign that stands alone, outside strings and brackets. */
function splitOutside(source: string, sign: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const [token] of source.matchAll(new RegExp(`${STRING}|\\|\\||[\\s\\S]`, 'g'))) {
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    if (token === sign && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}
