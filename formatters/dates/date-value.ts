import { Printable } from '../values.js';
import type { Zone } from './zone.js';

/** The years 0 to 9999, which are all that ISO 8601 writes with four digits. */
const EARLIEST = -62_167_219_200_000;
const LATEST = 253_402_300_799_999;

/** An instant, or a wall-clock time that no zone shifts. Between formatters it remembers which of the two it is. */
export class DateValue extends Printable {
  private constructor(
    readonly time: number,
    readonly isWallClock: boolean,
  ) {
    super();
  }

  static of(time: number, isWallClock: boolean): DateValue | undefined {
    return time >= EARLIEST && time <= LATEST ? new DateValue(Math.floor(time), isWallClock) : undefined;
  }

  wallClock(zone: Zone): number {
    return this.isWallClock ? this.time : this.time + zone.offsetAt(this.time);
  }

  instant(zone: Zone): number {
    return this.isWallClock ? zone.instantOf(this.time) : this.time;
  }

  toString(): string {
    return new Date(this.time).toISOString();
  }
}
