import type { Archive } from '../../archive/archive.js';
import { Part } from '../../compiler/dialect.js';
import type { Container } from '../../markup/tree.js';
import { claimColorBindings } from '../features/colors.js';
import type { CompileFormat } from '../format.js';
import { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { readProperties } from '../ooxml/properties.js';
import { Book, prepareSheets } from '../sheets/book.js';
import type { Cell } from '../sheets/grid.js';
import { bindLayout } from '../sheets/layout.js';
import { xlsxDialect } from './dialect.js';
import { Looks } from './looks.js';
import { bindPivots } from './pivots.js';
import { placeRichText } from './rich-text.js';
import { SharedStrings } from './strings.js';
import { Styles } from './styles.js';
import { readFormula } from './syntax.js';
import { resolveTables } from './table-references.js';
import type { Table } from './tables.js';
import { Workbook } from './workbook.js';

const NAME_RULES = { longest: 31, reserved: ['History'] };

export const compile: CompileFormat = async ({ archive }, compilation, binder) => {
  const template = new OoxmlPackage(archive as Archive);
  const [strings, styles] = [new SharedStrings(template), new Styles(template)];
  const workbook = new Workbook(template, strings);
  const { worksheets } = workbook;
  const sheets = worksheets.map(({ sheet }) => sheet);
  const whole = new Part(
    template.main,
    'workbook',
    xlsxDialect,
    worksheets.map(({ part }) => part),
  );
  const properties = readProperties(template);
  for (const part of properties) forgetTitles(part);
  for (const worksheet of worksheets) worksheet.beforeTags(sheets.map(({ title }) => title));

  compilation.findTags([whole, ...properties]);
  const looks = new Looks(styles, claimColorBindings([whole], compilation));
  for (const worksheet of worksheets) worksheet.afterTags();
  for (const part of [...prepareSheets(whole, sheets, compilation), ...properties]) compilation.structure(part);

  const book = new Book(whole, sheets);
  const live = worksheets.filter(({ sheet }) => sheet.isWithin(whole));
  const tables = worksheets.flatMap((worksheet) => worksheet.tables);
  for (const { sheet, tables: own } of worksheets) for (const table of own) table.settle(book.planOf(sheet));
  for (const worksheet of live) {
    looks.claim(worksheet.sheet, compilation);
    await placeRichText(worksheet.sheet, compilation, styles, looks);
    worksheet.settle(compilation, book, tables);
  }

  const changing = tables.filter((table) => !table.isStable);
  const tablesBy = (cells: 'headingCells' | 'totalCells'): Map<Cell, Table> =>
    new Map(changing.flatMap((table) => table[cells].map((cell) => [cell, table] as const)));
  const [headings, totals] = [tablesBy('headingCells'), tablesBy('totalCells')];
  const setting = { book, styles, looks, headings, totals, is1904: workbook.is1904 };
  const layOut = bindLayout(book, binder, NAME_RULES);
  const write = workbook.bind(binder, setting, (text) =>
    resolveTables(readFormula(text), tables, { sheet: undefined }),
  );
  const pivots = bindPivots(template, book, worksheets);
  const others = properties.map((part) => ({ name: part.name, step: binder.nodes(part.children) }));
  return async (run) => {
    const output = new PackageOutput(template, run);
    const cursor = layOut(run);
    write(run, cursor);
    for (const rewrite of pivots) rewrite(run, cursor);
    for (const { name, step } of others) step(run, output.open(name));
    if (strings.file) output.put(...strings.file);
    styles.finish(run);
    return { content: await output.finish() };
  };
};

/** The properties list the names of the sheets, tags and all. Excel writes that list anew when it saves. */
function forgetTitles(properties: Container): void {
  for (const list of properties.findAll('TitlesOfParts', 'HeadingPairs')) list.remove();
}
