import { type Call, type Operand, type ParsedTag, TagSyntaxError } from './ast.js';
import { OperandReader, translationKey } from './operands.js';
import { closingOf, findOutsideStrings, splitList } from './quotes.js';

const FORMATTER_NAME = /^:\s*([A-Za-z_$][\w$\s]*)/;

/** Says which formatters take `+ - * /` in their arguments. */
export type TakesArithmetic = (formatter: string) => boolean;

/** Reads what stands between a tag's delimiters, once its aliases are expanded. */
export function parseTag(body: string, takesArithmetic: TakesArithmetic): ParsedTag {
  const reader = new OperandReader();
  const binding = /^(bindColor|bindChart)\s*\(([^()]*)\)\s*=(.*)$/s.exec(body);
  const expression = binding?.[3]?.trim() ?? body;
  const [subject, chain] = /^t\s*\(/.test(expression) ? readTranslation(expression) : readPath(expression, reader);
  const tag: ParsedTag = { subject, calls: readCalls(chain, reader, takesArithmetic), typos: reader.typos };
  if (binding) {
    const args = splitList(binding[2] as string).map((each) => reader.argument(each));
    tag.binding = { name: binding[1] as string, args };
  }
  return tag;
}

function readTranslation(source: string): [Operand, string] {
  const open = source.indexOf('(');
  const balanced = closingOf(source, open);
  // A key is prose, so its own parentheses need not pair up.
  const hasChain = balanced !== -1 && FORMATTER_NAME.test(source.slice(balanced + 1).trim());
  const close = hasChain ? balanced : source.length - 1;
  if (source[close] !== ')') throw new TagSyntaxError('a ")" is missing');
  return [{ kind: 'translation', key: translationKey(source.slice(open + 1, close)) }, source.slice(close + 1)];
}

function readPath(source: string, reader: OperandReader): [Operand, string] {
  const colon = findOutsideStrings(source, 0, (character, depth) => character === ':' && depth === 0);
  const end = colon === -1 ? source.length : colon;
  const path = reader.path(source.slice(0, end));
  if (typeof path.root === 'number') throw new TagSyntaxError('a path starts with "d." or "c."');
  return [{ kind: 'path', path }, source.slice(end)];
}

export function readCalls(chain: string, reader: OperandReader, takesArithmetic: TakesArithmetic): Call[] {
  const calls: Call[] = [];
  let rest = chain.trim();
  while (rest) {
    if (/^:\s*:/.test(rest)) {
      reader.typos.push('one ":" is enough');
      rest = rest.replace(/^[:\s]+/, ':');
    }
    const [whole, written] = FORMATTER_NAME.exec(rest) ?? [];
    if (whole === undefined || written === undefined) {
      if (!/^[:)]$/.test(rest)) throw new TagSyntaxError(`":" and a formatter's name are due before "${rest}"`);
      reader.typos.push(`the last "${rest}" is one too many`);
      break;
    }
    const name = written.replace(/\s+/g, '');
    rest = rest.slice(whole.length);
    let list = '';
    if (rest[0] === '(') {
      const close = closingParenthesis(rest);
      if (close === rest.length) reader.typos.push(`a ")" is missing after ${name}`);
      list = rest.slice(1, close);
      rest = rest.slice(close + 1).trimStart();
    }
    calls.push({
      name,
      args: splitList(list).map((each) => (takesArithmetic(name) ? reader.sum(asTyped(each)) : reader.argument(each))),
    });
  }
  return calls;
}

/** Word turns a minus into a dash, and three dots into one character. */
const asTyped = (sum: string): string => sum.replace(/[–—−]/g, '-').replaceAll('…', '...');

/** Unquoted text may hold a lone bracket, as in show(a) or b), so the one that counts is followed by ":" or the end. */
function closingParenthesis(source: string): number {
  const ends = (at: number): boolean => source[at] === ')' && /^\s*(?::|$)/.test(source.slice(at + 1));
  const balanced = closingOf(source, 0);
  if (balanced !== -1 && (ends(balanced) || source.slice(balanced + 1).trim() === ')')) return balanced;
  const found = findOutsideStrings(source, 0, (_, __, at) => ends(at));
  if (found !== -1) return found;
  return balanced === -1 ? source.length : balanced;
}
