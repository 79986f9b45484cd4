// Asking `Intl` for an offset costs microseconds, so each answer serves the days around it.
import type { Locale } from '../formatter.js';
import { memo } from '../memo.js';
import { DAY, HOUR, MINUTE, SECOND } from './calendar.js';

/** No zone has changed its offset twice within six days. */
const SPAN = 6 * DAY;
const SPANS_KEPT = 20_000;

interface Span {
  before: number;
  changesAt: number;
  after: number;
}

export interface Zone {
  /** Milliseconds ahead of UTC at an instant. */
  offsetAt(instant: number): number;
  /** A time that happens twice is the earlier one, and a skipped one moves on by the gap. */
  instantOf(wall: number): number;
  name(instant: number, style: 'short' | 'long'): string;
}

export function createZone({ timezone }: Locale): Zone {
  const formatOf = memo(
    (timeZoneName: 'short' | 'long' | 'longOffset') =>
      new Intl.DateTimeFormat('en-US', { timeZone: timezone, timeZoneName, second: 'numeric' }),
  );

  function lookUp(instant: number): number {
    const found = /GMT([+\-−])(\d\d):(\d\d)(?::(\d\d))?/.exec(formatOf('longOffset').format(instant));
    if (!found) return 0;
    const size = Number(found[2]) * HOUR + Number(found[3]) * MINUTE + Number(found[4] ?? 0) * SECOND;
    return found[1] === '+' ? size : 0 - size;
  }

  const offsetAtStart = memo((index: number) => lookUp(index * SPAN), SPANS_KEPT);
  const spanAt = memo((index: number): Span => {
    const [before, after] = [offsetAtStart(index), offsetAtStart(index + 1)];
    let [early, late] = [index * SPAN, (index + 1) * SPAN];
    while (before !== after && late - early > SECOND) {
      const middle = early + Math.floor((late - early) / 2 / SECOND) * SECOND;
      if (lookUp(middle) === before) early = middle;
      else late = middle;
    }
    return { before, changesAt: late, after };
  }, SPANS_KEPT);

  function offsetInZone(instant: number): number {
    const span = spanAt(Math.floor(instant / SPAN));
    return instant < span.changesAt ? span.before : span.after;
  }

  const offsetAt = timezone === 'UTC' ? () => 0 : offsetInZone;
  return {
    offsetAt,
    instantOf(wall) {
      const [before, after] = [offsetAt(wall - DAY), offsetAt(wall + DAY)];
      return offsetAt(wall - before) === before || offsetAt(wall - after) !== after ? wall - before : wall - after;
    },
    name: (instant, style) =>
      formatOf(style)
        .formatToParts(instant)
        .find((part) => part.type === 'timeZoneName')?.value ?? timezone,
  };
}
