import { searchable } from './version.js';

/** A condition on the name, and its values. */
export type NameTest = [sql: string, ...patterns: string[]];

/** Shorter words are too much alike, and the others keep the statement within SQLite's depth. */
const FORGIVEN = { shortest: 4, longest: 20, words: 6 };

const escaped = (text: string): string => text.replace(/[!%_]/g, '!$&');

/** The name holds each word, in any order. With `typos`, a word may have one slip of the fingers. */
export function nameTest(search: string, typos: boolean): NameTest {
  const words = searchable(search).split(/\s+/);
  const choices = words.map((word) => (typos && words.length <= FORGIVEN.words ? near([...word]) : [escaped(word)]));
  const anyOf = (patterns: string[]): string => `(${patterns.map(() => `search_name LIKE ? ESCAPE '!'`).join(' OR ')})`;
  return [choices.map(anyOf).join(' AND '), ...choices.flat().map((pattern) => `%${pattern}%`)];
}

/** The word with a letter that is missing, wrong, extra, or swapped with the next. */
function near(word: string[]): string[] {
  const letters = word.map(escaped);
  // A number with another digit is another number.
  const isExact = word.length < FORGIVEN.shortest || word.length > FORGIVEN.longest || /\P{L}/u.test(word.join(''));
  if (isExact) return [letters.join('')];
  return letters.flatMap((letter, at) => {
    const [before, next, after] = [
      letters.slice(0, at).join(''),
      letters[at + 1] ?? '',
      letters.slice(at + 2).join(''),
    ];
    return [`_${letter}${next}`, `_${next}`, next, next + letter].map((middle) => before + middle + after);
  });
}
