const PIXELS_PER_UNIT = new Map([
  ['', 1],
  ['px', 1],
  ['in', 96],
  ['cm', 96 / 2.54],
  ['mm', 96 / 25.4],
  ['pt', 96 / 72],
  ['pc', 16],
  ['em', 16],
  ['rem', 16],
]);

/** A positive CSS length in pixels, at 96 to the inch. A bare number is pixels. */
export function toPixels(length: unknown): number | undefined {
  if (typeof length !== 'string' && typeof length !== 'number') return undefined;
  const match = /^\+?(\d+(?:\.\d*)?|\.\d+)\s*([a-z]*)$/.exec(String(length).trim().toLowerCase());
  const pixels = Number(match?.[1]) * (PIXELS_PER_UNIT.get(match?.[2] ?? '') ?? Number.NaN);
  return pixels > 0 && Number.isFinite(pixels) ? pixels : undefined;
}
