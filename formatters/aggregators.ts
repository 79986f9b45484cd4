// Only the accumulators. The executor chooses the rows and partitions them.
import { calculate } from './arithmetic.js';
import {
  type Accumulator,
  type Aggregation,
  type Formatter,
  type FormatterContext,
  type Formatters,
  type FormatterTraits,
  withTraits,
} from './formatter.js';
import { isBlank, separatorArgument, wholeArgument } from './input.js';
import { type Decimal, exact, significant, toDecimal } from './numbers/decimal.js';
import { equalityKey, isNothing, isoTime, printed, toText } from './values.js';

function leaveOut(context: FormatterContext, value: unknown, name: string, needs: string): void {
  if (!isBlank(value)) context.warn('unreadable-value', `${name} left out a value that is not ${needs}.`);
}

class Sum implements Accumulator {
  protected count = 0;
  private total = 0;
  /** What rounding has dropped from `total` (Neumaier's summation). */
  private lost = 0;
  private magnitude = 0;
  /** The sum of the values that need exact decimals. */
  private exactTotal: Decimal | undefined;

  constructor(
    protected readonly context: FormatterContext,
    private readonly name: string,
  ) {}

  add(value: unknown): void {
    const number = toDecimal(value);
    if (number === undefined) {
      leaveOut(this.context, value, this.name, 'a number');
      return;
    }
    this.count++;
    if (typeof number === 'string' || this.context.useHighPrecisionArithmetic) {
      this.exactTotal = exact(this.context, this.exactTotal ?? 0)
        .plus(number)
        .toFixed();
      return;
    }
    const next = this.total + number;
    this.lost += Math.abs(this.total) >= Math.abs(number) ? this.total - next + number : number - next + this.total;
    this.total = next;
    this.magnitude = Math.max(this.magnitude, Math.abs(next), Math.abs(number));
  }

  result(): Decimal | null {
    const total = significant(this.total + this.lost, this.magnitude);
    if (this.exactTotal === undefined && Number.isFinite(total)) return total;
    return calculate(this.context, '+', this.exactTotal, total) ?? null;
  }
}

class Average extends Sum {
  override result(): Decimal | null {
    return this.count === 0 ? null : (calculate(this.context, '/', super.result(), this.count) ?? null);
  }
}

/** The least or greatest number, or ISO 8601 date. */
function extreme(context: FormatterContext, name: string, direction: 1 | -1): Accumulator {
  let best: unknown = null;
  let bestRank: Decimal | undefined;
  const compare = (a: Decimal, b: Decimal): number =>
    typeof a === 'number' && typeof b === 'number' ? a - b : exact(context, a).cmp(b);
  return {
    add(value) {
      const number = toDecimal(value);
      const rank = number ?? isoTime(toText(value));
      if (Number.isNaN(rank)) leaveOut(context, value, name, 'a number or a date');
      else if (bestRank === undefined || compare(rank, bestRank) * direction > 0) {
        best = number ?? value;
        bestRank = rank;
      }
    },
    result: () => best,
  };
}

function counter(first = 1): Accumulator {
  let count = first - 1;
  return { add: () => void count++, result: () => count };
}

function distinctCounter(): Accumulator {
  const seen = new Set<unknown>();
  return { add: (value) => void seen.add(equalityKey(value)), result: () => seen.size };
}

function joiner(context: FormatterContext, name: string, separator: unknown, seen?: Set<string>): Accumulator {
  const between = separatorArgument(separator, ', ');
  let joined: string | undefined;
  return {
    add(value) {
      const text = isNothing(value) ? undefined : printed(value);
      if (text === undefined) leaveOut(context, value, name, 'text');
      else if (!seen?.has(text)) {
        seen?.add(text);
        joined = joined === undefined ? text : joined + between + text;
      }
    },
    result: () => joined ?? '',
  };
}

function aggregator(
  start: (context: FormatterContext, parameter: unknown) => Accumulator,
  traits: FormatterTraits,
  shape?: Omit<Aggregation, 'start'>,
): Formatter {
  const aggregation: Aggregation = {
    ...shape,
    start(parameter) {
      return start(this, parameter);
    },
  };
  return withTraits({ ...traits, afterShow: true, aggregation }, (value) => value);
}

const OF_NUMBERS: FormatterTraits = { reads: 'number' };
/** Counting ignores the value, so it need not exist. */
const OF_ROWS: FormatterTraits = { acceptsAbsent: true };

export const aggregators: Formatters = {
  aggSum: aggregator((context) => new Sum(context, 'aggSum'), OF_NUMBERS),
  aggAvg: aggregator((context) => new Average(context, 'aggAvg'), OF_NUMBERS),
  aggMin: aggregator((context) => extreme(context, 'aggMin', -1), OF_NUMBERS),
  aggMax: aggregator((context) => extreme(context, 'aggMax', 1), OF_NUMBERS),
  aggCount: aggregator(() => counter(), OF_ROWS),
  aggCountD: aggregator(distinctCounter, {}),
  aggStr: aggregator((context, separator) => joiner(context, 'aggStr', separator), {}, { parameters: 1 }),
  aggStrD: aggregator((context, separator) => joiner(context, 'aggStrD', separator, new Set()), {}, { parameters: 1 }),
  cumSum: aggregator((context) => new Sum(context, 'cumSum'), OF_NUMBERS, { cumulative: true }),
  cumCount: aggregator(() => counter(), OF_ROWS, { cumulative: true }),
  cumCountD: aggregator(distinctCounter, {}, { cumulative: true }),
  count: aggregator((_context, first) => counter(wholeArgument(first)), OF_ROWS, { cumulative: true, parameters: 1 }),
};
