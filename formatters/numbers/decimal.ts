// Numbers as people write them: doubles kept to 15 digits, and exact decimals for what is longer.
import { createRequire } from 'node:module';
import type Big from 'big.js';
import type { FormatterContext } from '../formatter.js';
import { toNumber } from '../values.js';

/** A double, or the digits of a decimal that a double cannot hold. */
export type Decimal = number | string;

const LONGEST_DECIMAL = 1000;
const PLAIN_DECIMAL = /^-?\d+(?:\.\d+)?$/;
/** Every power of ten that a double holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

export function toDecimal(value: unknown): Decimal | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  const number = toNumber(value);
  if (number === undefined) return undefined;
  const text = String(value);
  if (text.length <= 15 || text.length > LONGEST_DECIMAL) return number;
  const digits = text.trim().replace(/^\+/, '');
  return PLAIN_DECIMAL.test(digits) && isLong(digits) ? digits : number;
}

function isLong(digits: string): boolean {
  const trimmed = digits.includes('.') ? digits.replace(/\.?0*$/, '') : digits;
  return trimmed.replace('.', '').replace(/^-?0*/, '').length > 15;
}

/** A constructor of our own, so that the host's settings of big.js do not reach it. */
function createBig(): Big.BigConstructor {
  const Exact = (createRequire(import.meta.url)('big.js') as Big.BigConstructor)();
  Exact.DP = 20;
  Exact.RM = Exact.roundHalfUp;
  return Exact;
}

export function exact(context: FormatterContext, value: Decimal): Big {
  return new (context.shared(createBig))(value);
}

export function fromExact(value: Big): Decimal {
  const digits = value.toFixed();
  const number = Number(digits);
  return isLong(digits) || String(number).includes('e') ? digits : number + 0;
}

/**
 * Drops the noise of binary arithmetic: the result keeps the digits that the 15 leading ones of `magnitude` cover.
 * A result within that noise of a much shorter number becomes it, so that 10 / 3 * 3 is 10.
 */
export function significant(result: number, magnitude = Math.abs(result)): number {
  if (Number.isSafeInteger(result) || !Number.isFinite(result)) return result + 0;
  const places = 14 - Math.floor(Math.log10(magnitude));
  const scale = POWERS[places];
  if (scale === undefined) return Number(result.toPrecision(15));
  if (places >= 6) {
    const coarse = scale / 1000;
    const short = Math.round(result * coarse) / coarse;
    if (Math.abs(short - result) < 5e-15 * magnitude) return short + 0;
  }
  return (Math.sign(result) * Math.round(Math.abs(result) * scale)) / scale + 0;
}

/** How many of its last decimal places a number's size comes to, with a half going up. Undefined past 14 digits. */
function roundedUnits(size: number, scale: number): number | undefined {
  const below = Math.floor(size * scale);
  if (below >= 1e14) return undefined;
  // The division gives the very double that the half is written as, so 1.005 counts as a half.
  return size >= (below + 0.5) / scale ? below + 1 : below;
}

/** Halves round away from zero. Negative `places` round to tens, hundreds and so on. */
export function round(context: FormatterContext, value: Decimal, places: number): Decimal {
  const scale = POWERS[places];
  if (typeof value === 'number' && scale !== undefined) {
    const units = roundedUnits(Math.abs(value), scale);
    if (units !== undefined) return (Math.sign(value) * units) / scale + 0;
  }
  return fromExact(exact(context, value).round(places));
}

/** The digits of a number's size, rounded to `places`, with no point and at least one digit before where it goes. */
export function fixedDigits(context: FormatterContext, value: Decimal, places: number): string {
  const scale = POWERS[places];
  const units = typeof value === 'number' && scale !== undefined ? roundedUnits(Math.abs(value), scale) : undefined;
  if (units === undefined) return exact(context, value).abs().toFixed(places).replace('.', '');
  const digits = String(units);
  return digits.length > places ? digits : digits.padStart(places + 1, '0');
}

export function isNegative(value: Decimal): boolean {
  return typeof value === 'number' ? value < 0 : value.startsWith('-');
}
