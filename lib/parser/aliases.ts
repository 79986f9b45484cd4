import { closingOf, findOutsideStrings, splitList } from './quotes.js';

const DECLARATION = /^#\s*([\p{L}\p{N}_-]+)\s*(?:\(([^()]*)\))?\s*=(.*)$/su;
const USE = /\$\s*([\p{L}\p{N}_-]+)/uy;
const WHOLE_USE = /^\$(\p{L}[\p{L}\p{N}_-]*)\s*[.,()[\]]/u;
const LONGEST_EXPANSION = 20_000;

interface Alias {
  parameters: string[];
  text: string;
}

export class AliasCycleError extends Error {}

/** The aliases of one document. They are replaced as text, so one may hold a path, a filter or a chain. */
export class Aliases {
  private readonly declared = new Map<string, Alias>();

  get names(): string[] {
    return [...this.declared.keys()];
  }

  /** Takes the body of a tag, and says whether it was a declaration. */
  declare(body: string): boolean {
    const [, name, parameters = '', text = ''] = DECLARATION.exec(body) ?? [];
    if (name === undefined) return false;
    const names = splitList(parameters).map((parameter) => parameter.replace(/^\$\s*/, ''));
    if (!this.declared.has(name)) this.declared.set(name, { parameters: names, text: text.trim() });
    return true;
  }

  /** A name that was never declared stays as it is. */
  expand(body: string, within: readonly string[] = []): string {
    return replaceUses(body, this.declared, (name, alias, args) => {
      if (within.includes(name)) {
        throw new AliasCycleError([...within, name].map((each) => `$${each}`).join(' needs '));
      }
      const values = new Map(
        alias.parameters.map((each, at) => [each, { parameters: [], text: this.expand(args[at] ?? '', within) }]),
      );
      const filled = replaceUses(alias.text, values, (_, value) => value.text);
      return this.expand(filled, [...within, name]);
    });
  }
}

/** The name of an alias that still starts an argument or a filter, once the declared ones are expanded. */
export function undeclaredAlias(body: string): string | undefined {
  let name: string | undefined;
  findOutsideStrings(body, 0, (character, _, at) => {
    if (character === '$' && /[(,[=<>]\s*$/.test(body.slice(0, at))) name = WHOLE_USE.exec(body.slice(at))?.[1];
    return name !== undefined;
  });
  return name;
}

function replaceUses(
  source: string,
  known: ReadonlyMap<string, Alias>,
  replacement: (name: string, alias: Alias, args: string[]) => string,
): string {
  if (!source.includes('$')) return source;
  let result = '';
  let from = 0;
  findOutsideStrings(source, 0, (character, _, at) => {
    // After a dot or a letter, the dollar sign is part of a key.
    if (character !== '$' || at < from || /[.\p{L}\p{N}]/u.test(source[at - 1] ?? '')) return false;
    USE.lastIndex = at;
    const [whole = '', written = ''] = USE.exec(source) ?? [];
    const name = known.has(written) ? written : (written.split('-')[0] as string);
    const alias = known.get(name);
    if (!alias) return false;
    const afterName = at + whole.length - written.length + name.length;
    const open = afterName + (/^\s*\(/.exec(source.slice(afterName))?.[0].length ?? 0) - 1;
    const close = open >= afterName ? closingOf(source, open) : -1;
    result +=
      source.slice(from, at) + replacement(name, alias, close === -1 ? [] : splitList(source.slice(open + 1, close)));
    from = close === -1 ? afterName : close + 1;
    if (result.length > LONGEST_EXPANSION) throw new AliasCycleError(`$${name} grows without bounds`);
    return false;
  });
  return result + source.slice(from);
}
