import { type Formatter, type FormatterContext, type Formatters, withTraits } from './formatter.js';
import { badArgument, isBlank, unreadable, wholeArgument } from './input.js';
import { type Decimal, exact, fromExact, isNegative, round, significant, toDecimal } from './numbers/decimal.js';

export type Operator = '+' | '-' | '*' | '/' | '%';

const EXACT_METHODS = { '+': 'plus', '-': 'minus', '*': 'times', '/': 'div', '%': 'mod' } as const;
const WITH_UNIT = /^\s*([+-]?\d+(?:\.\d+)?)[^\d.,]\D*$/;

/** Like Carbone, arithmetic reads `12.5 kg` as 12.5. Unlike it, it does not read `12,5` as 12. */
function operand(context: FormatterContext, value: unknown): Decimal | undefined {
  const number = toDecimal(value);
  if (number !== undefined || typeof value !== 'string') return number;
  const leading = WITH_UNIT.exec(value)?.[1];
  if (leading === undefined) return undefined;
  context.warn('number-with-text', 'A number is followed by text, which the calculation leaves out.');
  return toDecimal(leading);
}

function onDoubles(operator: Operator, a: number, b: number): number {
  if (operator === '*') return significant(a * b);
  if (operator === '/') return significant(a / b);
  const result = operator === '+' ? a + b : a - b;
  return significant(result, Math.max(Math.abs(a), Math.abs(b), Math.abs(result)));
}

/**
 * One step of a calculation, in a formatter or inside its argument. Null counts as 0 in a sum.
 * Gives undefined, with a warning, where there is no answer. A result too long for a double is text.
 */
export function calculate(context: FormatterContext, operator: Operator, a: unknown, b: unknown): Decimal | undefined {
  const isSum = operator === '+' || operator === '-';
  const left = isSum && isBlank(a) ? 0 : operand(context, a);
  const right = isSum && isBlank(b) ? 0 : operand(context, b);
  if (left === undefined || right === undefined) {
    context.warn('bad-argument', `A calculation was left out, since one side of its "${operator}" is not a number.`);
    return undefined;
  }
  if (right === 0 && (operator === '/' || operator === '%')) {
    context.warn('division-by-zero', 'A division by zero was left out. Test the divisor first, with ifEQ(0).');
    return undefined;
  }
  let result: Decimal;
  if (typeof left === 'string' || typeof right === 'string' || context.useHighPrecisionArithmetic) {
    result = fromExact(exact(context, left)[EXACT_METHODS[operator]](right));
  } else if (operator !== '%') {
    result = onDoubles(operator, left, right);
  } else {
    // As doubles, 0.3 % 0.1 is nearly 0.1.
    const areWhole = Number.isInteger(left) && Number.isInteger(right);
    result = areWhole ? (left % right) + 0 : fromExact(exact(context, left).mod(right));
  }
  if (Number.isFinite(Number(result))) return result;
  context.warn('number-too-large', 'A calculation was left out, since its result is too large.');
  return undefined;
}

function binary(name: string, operator: Operator): Formatter {
  return withTraits({ reads: 'number', arithmetic: true }, function (value, argument) {
    const number = operand(this, value);
    if (number === undefined) return unreadable(this, value, name, 'a number');
    return calculate(this, operator, number, argument) ?? value;
  });
}

function unary(name: string, change: (context: FormatterContext, number: Decimal) => Decimal): Formatter {
  return withTraits({ reads: 'number' }, function (value) {
    const number = operand(this, value);
    return number === undefined ? unreadable(this, value, name, 'a number') : change(this, number);
  });
}

/** `awayFromZero` says which way a long decimal goes. */
function toWhole(name: string, onDouble: (x: number) => number, awayFromZero: (x: string) => boolean): Formatter {
  return unary(name, (context, number) =>
    typeof number === 'number'
      ? onDouble(number) + 0
      : fromExact(exact(context, number).round(0, awayFromZero(number) ? 3 : 0)),
  );
}

export const arithmeticFormatters: Formatters = {
  add: binary('add', '+'),
  sub: binary('sub', '-'),
  mul: binary('mul', '*'),
  div: binary('div', '/'),
  mod: binary('mod', '%'),
  abs: unary('abs', (_context, number) => (typeof number === 'number' ? Math.abs(number) : number.replace('-', ''))),
  ceil: toWhole('ceil', Math.ceil, (number) => !isNegative(number)),
  floor: toWhole('floor', Math.floor, isNegative),
  int: toWhole('int', Math.trunc, () => false),

  round: withTraits({ reads: 'number', sampleArguments: [2] }, function (value, precision) {
    const number = toDecimal(value);
    if (number === undefined) return unreadable(this, value, 'round', 'a number');
    const places = wholeArgument(precision, 0);
    if (places === undefined || Math.abs(places) > 100) {
      return badArgument(this, value, 'round', 'a number of decimals up to 100');
    }
    return round(this, number, places);
  }),
};
