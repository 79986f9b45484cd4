import { openWorkbook } from '../../engine/workbook.js';
import { PlatenError } from '../../problems/problem.js';
import { type Field, loose } from './fields.js';
import type { RawRows, RowOptions } from './row.js';
import { findHeader, sampleOf, tableRows } from './table.js';

/** Reads the sheet that was asked for, or else the first visible one that names most of the template's keys. */
export async function sheetRows(bytes: Buffer, name: string, fields: Field[], options: RowOptions): Promise<RawRows> {
  const sheets = await openWorkbook(bytes, name);
  const { sheet: chosen } = options;
  const trials = [];
  for (const sheet of sheets) {
    if (chosen === undefined ? sheet.hidden : loose(sheet.name) !== loose(chosen)) continue;
    const { header, matches } = findHeader(await sampleOf(sheet.lines()), fields, options);
    trials.push({ sheet, matches: header ? matches : -1 });
  }
  const [best, second] = trials.sort((a, b) => b.matches - a.matches);
  if (!best) {
    const names = sheets.map((sheet) => `"${sheet.name}"`).join(', ');
    const message = `${name} has no ${chosen === undefined ? 'visible sheet' : `sheet "${chosen}"`}. Its sheets: ${names}.`;
    throw new PlatenError({ code: 'unknown-sheet', message });
  }
  const table = await tableRows(best.sheet.lines, name, fields, options);
  const message = `Only the sheet "${best.sheet.name}" of ${name} was read. To read "${second?.sheet.name}", set the option "sheet".`;
  return {
    ...table,
    description: `XLSX, sheet "${best.sheet.name}", ${table.description}`,
    warnings: second?.matches === best.matches ? [{ code: 'other-sheets', message }] : [],
  };
}
