// Numbers as people type them.
import type { Reading } from './conventions.js';
import type { DecimalMark } from './row.js';

const CURRENCY = /^(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3})\s*|\s*(?:\p{Sc}|[A-Z]{3}|kr\.?|zł|Kč)$/gu;
const SHAPES: Record<DecimalMark, RegExp> = {
  '.': /^(\d*|[1-9]\d{0,2}(?:[,\s'’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[+-]?\d+)?$/i,
  ',': /^(\d*|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,(\d*))?(e[+-]?\d+)?$/i,
};

/** What the text means with each decimal mark that can read it. */
export function numberReadings(text: string): Reading[] {
  const bracketed = /^\(.*\)$/.test(text);
  const negative = bracketed || /^\D*[-−–]|-$/.test(text);
  const unsigned = (bracketed ? text.slice(1, -1) : text).replace(/^(\D*?)[-−–+]\s*|-$/, '$1');
  const digits = unsigned.replace(/\s*%$/, '').replace(CURRENCY, '');
  return Object.entries(SHAPES).flatMap(([convention, shape]) => {
    const [, whole, fraction, exponent = ''] = shape.exec(digits) ?? [];
    if (!whole && !fraction) return [];
    const plain = `${negative ? '-' : ''}${whole?.replace(/\D/g, '') || 0}${fraction ? `.${fraction}` : ''}`;
    const number = Number(plain + exponent);
    if (unsigned.endsWith('%')) return [{ convention, value: Number((number / 100).toPrecision(15)) }];
    // Leading zeros and long decimals survive as text, which formatters read as a number too.
    const staysText = !exponent && (/^-?0\d/.test(plain) || plain.replace(/\D/g, '').length > 15);
    return [{ convention, value: staysText ? plain : number }];
  });
}
