import type { Stats } from 'node:fs';

/** A file's times move in ticks, so one that has only just changed can change again unseen. */
const SETTLING_TIME = 50;

/** What differs once the file has changed. Undefined for a file that is too fresh to be judged by that. */
export function stampOf({ ino, size, mtimeMs, ctimeMs }: Stats): string | undefined {
  return Math.abs(Date.now() - ctimeMs) > SETTLING_TIME ? `${ino} ${size} ${mtimeMs} ${ctimeMs}` : undefined;
}
