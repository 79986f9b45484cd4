import { suggestion } from '../lib/problems/nearest.js';
import { type Formatter, type FormatterContext, type Formatters, withTraits } from './formatter.js';
import { isTrue } from './input.js';
import { areEqual, isEmpty, isNothing, order, Printable, toText } from './values.js';

/** A test records its outcome beside the earlier ones, and hands the value on. */
function test(holds: (value: unknown, argument: unknown, context: FormatterContext) => boolean): Formatter {
  return withTraits({ acceptsAbsent: true }, function (value, argument) {
    const soFar = this.isConditionTrue;
    // `true or …` and `false and …` are settled already.
    if (soFar === null || soFar === this.isAndOperator) this.isConditionTrue = holds(value, argument, this);
    return value;
  });
}

function operator(isAnd: boolean): Formatter {
  return withTraits({ acceptsAbsent: true }, function (value, ...next) {
    this.isAndOperator = isAnd;
    return next.length > 0 ? next[0] : value;
  });
}

function branch(outcome: boolean): Formatter {
  return withTraits({ acceptsAbsent: true }, function (value, ...message) {
    if ((this.isConditionTrue ?? Boolean(value)) !== outcome) return value;
    this.stopPropagation = true;
    return message.length === 0 && this.isConditionTrue === null ? value : (message[0] ?? null);
  });
}

/** The older tests carry their own message. */
function answer(context: FormatterContext, message: unknown, continueOnSuccess: unknown): unknown {
  if (!isTrue(continueOnSuccess)) context.stopPropagation = true;
  return message ?? null;
}

/** Templates written for Carbone test for a key that is absent with `ifEQ(undefined)`. */
function equals(value: unknown, argument: unknown): boolean {
  return areEqual(value, argument) || (value === undefined && argument === 'undefined');
}

function canContain(value: unknown): boolean {
  return typeof value === 'string' || Array.isArray(value) || value instanceof Set;
}

function contains(whole: unknown, part: unknown): boolean {
  if (typeof whole === 'string') return !isNothing(part) && whole.includes(toText(part));
  if (Array.isArray(whole)) return whole.some((item) => areEqual(item, part));
  return whole instanceof Set && contains([...whole], part);
}

function isDate(value: unknown): boolean {
  return value instanceof Date || value instanceof Printable;
}

const BINARY: readonly unknown[] = [true, false, 0, 1, 'true', 'false', '0', '1'];

const TYPES: ReadonlyMap<string, (value: unknown) => boolean> = new Map<string, (value: unknown) => boolean>([
  ['string', (value) => typeof value === 'string' || isDate(value)],
  ['number', (value) => Number.isFinite(value) || typeof value === 'bigint'],
  ['integer', (value) => Number.isInteger(value) || typeof value === 'bigint'],
  ['boolean', (value) => typeof value === 'boolean'],
  ['binary', (value) => BINARY.includes(value)],
  ['array', Array.isArray],
  ['object', (value) => typeof value === 'object' && value !== null && !Array.isArray(value) && !isDate(value)],
]);

function hasType(value: unknown, type: unknown, context: FormatterContext): boolean {
  const name = toText(type);
  const matches = TYPES.get(name);
  if (matches) return matches(value);
  const known = [...TYPES.keys()];
  context.warn('bad-argument', `ifTE knows ${known.join(', ')}, but not "${name}".${suggestion(name, known)}`);
  return false;
}

export const conditionFormatters: Formatters = {
  ifEQ: test(equals),
  ifNE: test((value, other) => !equals(value, other)),
  ifGT: test((value, other) => order(value, other) > 0),
  ifGTE: test((value, other) => order(value, other) >= 0),
  ifLT: test((value, other) => order(value, other) < 0),
  ifLTE: test((value, other) => order(value, other) <= 0),
  ifIN: test(contains),
  // As in Carbone, a value that can contain nothing, such as null, fails both tests.
  ifNIN: test((value, part) => canContain(value) && !contains(value, part)),
  ifEM: test(isEmpty),
  ifNEM: test((value) => !isEmpty(value)),
  ifTE: test(hasType),
  and: operator(true),
  or: operator(false),
  show: branch(true),
  elseShow: branch(false),

  ifEmpty: withTraits({ acceptsAbsent: true }, function (value, message, continueOnSuccess) {
    return isEmpty(value) ? answer(this, message, continueOnSuccess) : value;
  }),
  ifEqual: withTraits({ acceptsAbsent: true }, function (value, other, message, continueOnSuccess) {
    return areEqual(value, other) ? answer(this, message, continueOnSuccess) : value;
  }),
  ifContain: withTraits({ acceptsAbsent: true }, function (value, part, message, continueOnSuccess) {
    return contains(value, part) ? answer(this, message, continueOnSuccess) : value;
  }),
};
