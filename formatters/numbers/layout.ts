// `Intl.NumberFormat` costs about 1 µs a value. This asks it once how a locale lays a number out, then does the same.
import type { FormatterContext } from '../formatter.js';
import { type Decimal, fixedDigits, isNegative } from './decimal.js';

type Affixes = readonly [before: string, after: string];

export interface NumberLayout {
  readonly positive: Affixes;
  readonly negative: Affixes;
  readonly point: string;
  readonly separator: string;
  /** Digits in the group next to the point, and in the others. */
  readonly lastGroup: number;
  readonly otherGroups: number;
  /** Whole numbers with fewer digits are not grouped. */
  readonly groupsFrom: number;
  /** Zero to nine, where they are not the ASCII ones. */
  readonly numerals: readonly string[] | undefined;
}

const NUMBER_PARTS: readonly string[] = ['integer', 'group', 'decimal', 'fraction'];
const NOT_ZERO = /[1-9]/;

/** Many fonts lack CLDR's narrow no-break space. */
export function widenSpaces(text: string): string {
  return text.replaceAll('\u202f', '\u00a0');
}

function join(parts: Intl.NumberFormatPart[]): string {
  return widenSpaces(parts.map((part) => part.value).join(''));
}

function affixes(parts: Intl.NumberFormatPart[]): Affixes {
  const inNumber = parts.map((part) => NUMBER_PARTS.includes(part.type));
  return [join(parts.slice(0, inNumber.indexOf(true))), join(parts.slice(inNumber.lastIndexOf(true) + 1))];
}

export function learnLayout(locale: string, options?: Intl.NumberFormatOptions): NumberLayout {
  const format = new Intl.NumberFormat(locale, { ...options, minimumFractionDigits: 1, maximumFractionDigits: 1 });
  const parts = format.formatToParts(1234567890.5);
  const ofType = (type: string): Intl.NumberFormatPart[] => parts.filter((part) => part.type === type);
  const groups = ofType('integer').map((part) => [...part.value].length);
  const lastGroup = groups.at(-1) ?? 3;
  const isGrouped = (digits: number): boolean =>
    format.formatToParts(10 ** (digits - 1)).some((part) => part.type === 'group');
  const oneToZero = [...join(ofType('integer'))];
  return {
    positive: affixes(parts),
    negative: affixes(format.formatToParts(-1234567890.5)),
    point: join(ofType('decimal')),
    separator: join(ofType('group').slice(0, 1)),
    lastGroup,
    otherGroups: groups.at(-2) ?? lastGroup,
    groupsFrom: [1, 2, 3].map((more) => lastGroup + more).find(isGrouped) ?? Number.POSITIVE_INFINITY,
    numerals: oneToZero[0] === '1' ? undefined : [...oneToZero.slice(9), ...oneToZero.slice(0, 9)],
  };
}

export function layOut(context: FormatterContext, layout: NumberLayout, value: Decimal, places: number): string {
  const digits = fixedDigits(context, value, places);
  let end = digits.length - places;
  let text = places > 0 ? layout.point + digits.slice(end) : '';
  if (end >= layout.groupsFrom) {
    for (let size = layout.lastGroup; end > size; size = layout.otherGroups) {
      text = layout.separator + digits.slice(end - size, end) + text;
      end -= size;
    }
  }
  text = digits.slice(0, end) + text;
  const { numerals } = layout;
  if (numerals) text = text.replace(/\d/g, (digit) => numerals[Number(digit)] ?? digit);
  const around = isNegative(value) && NOT_ZERO.test(digits) ? layout.negative : layout.positive;
  return around[0] + text + around[1];
}
