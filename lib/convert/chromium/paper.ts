const PER_INCH: Readonly<Record<string, number>> = { in: 1, cm: 2.54, mm: 25.4, pt: 72, px: 96 };
const A_SERIES = [1189, 841, 594, 420, 297, 210, 148, 105].map((side) => side / 25.4);
/** Width and height in inches, by name in lower case. */
export const PAPERS: ReadonlyMap<string, number[]> = new Map([
  ...[0, 1, 2, 3, 4, 5, 6].map((size): [string, number[]] => [`a${size}`, A_SERIES.slice(size, size + 2).reverse()]),
  ...Object.entries({ letter: [8.5, 11], legal: [8.5, 14], tabloid: [11, 17], ledger: [17, 11] }),
]);

/** A length such as `15mm`, where a bare number is in inches. NaN for anything else. */
export function inchesOf(length: string): number {
  const [, amount, unit = 'in'] = /^(\d*\.?\d+)\s*(in|cm|mm|pt|px)?$/.exec(length.trim().toLowerCase()) ?? [];
  return Number(amount) / (PER_INCH[unit] as number);
}

/** The CSS pixels of an `@page` rule's size, such as `A4 landscape` or `4in 6in`. */
export function pixelsOfPaper(size: string): { width: number; height: number } | undefined {
  const words = size.toLowerCase().split(' ');
  const named = words.map((word) => PAPERS.get(word)).find(Boolean);
  const sides = (named ?? words.map(inchesOf)).map((side) => Math.ceil(side * 96));
  if (words.includes('landscape')) sides.sort((a, b) => b - a);
  const [width = 0, height = width] = sides;
  return width > 0 && height > 0 && Math.max(width, height) < 20_000 ? { width, height } : undefined;
}
