// Rows and columns count from 1. Excel and LibreOffice share the size of a sheet.
export const LAST_ROW = 1_048_576;
export const LAST_COLUMN = 16_384;

export interface Area {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export function columnName(column: number): string {
  const letter = String.fromCharCode(65 + ((column - 1) % 26));
  return column > 26 ? columnName(Math.floor((column - 1) / 26)) + letter : letter;
}

export function columnNumber(letters: string): number {
  let column = 0;
  for (const letter of letters.toUpperCase()) column = column * 26 + letter.charCodeAt(0) - 64;
  return column;
}

const THOUSAND = Array.from({ length: 1000 }, (_, number) => String(number).padStart(3, '0'));

/** `String` would put each new number in a cache that only a full garbage collection clears. */
export const rowName = (row: number): string =>
  row < 1000 ? String(row) : Math.floor(row / 1000) + (THOUSAND[row % 1000] as string);

export const cellName = (row: number, column: number): string => columnName(column) + rowName(row);

export function areaName({ top, left, bottom, right }: Area): string {
  const first = cellName(top, left);
  return top === bottom && left === right ? first : `${first}:${cellName(bottom, right)}`;
}

/** Reads `B7`, `$A$1:C3`, `A:C` or `2:3`. */
export function readArea(text: string | undefined): Area | undefined {
  const found = /^([A-Z]*)(\d*)(?::([A-Z]*)(\d*))?$/i.exec(text?.replaceAll('$', '') ?? '');
  if (!found?.[0]) return undefined;
  const [, left = '', top = '', right = left, bottom = top] = found;
  const rows = top ? [Number(top), Number(bottom)] : [1, LAST_ROW];
  const columns = left ? [columnNumber(left), columnNumber(right)] : [1, LAST_COLUMN];
  const area = {
    top: Math.min(...rows),
    left: Math.min(...columns),
    bottom: Math.max(...rows),
    right: Math.max(...columns),
  };
  return area.top >= 1 && area.left >= 1 && area.bottom <= LAST_ROW && area.right <= LAST_COLUMN ? area : undefined;
}

/** Reads a list that spaces separate. */
export function readAreas(text: string | undefined): Area[] {
  return (text ?? '').split(/\s+/).flatMap((each) => readArea(each) ?? []);
}

export const cellArea = (row: number, column: number): Area => ({
  top: row,
  left: column,
  bottom: row,
  right: column,
});
