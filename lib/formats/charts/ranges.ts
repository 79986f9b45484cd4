// A chart names each range of its sheet by a formula, and keeps a copy of its values, which is what gets drawn.
import { computed } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import type { Element } from '../../markup/tree.js';
import { type Area, columnName, readArea } from '../sheets/address.js';
import { DATE_FORMAT, dayText, epochOf } from './dates.js';
import type { ChartSheet, Grid, Wanted } from './sheet.js';

export const RANGES = [
  'c:numRef',
  'c:strRef',
  'c:multiLvlStrRef',
  'c15:datalabelsRange',
  'cx:numDim',
  'cx:strDim',
  'cx:txData',
];
const NUMBERS = /^c:(?:val|yVal|bubbleSize|plus|minus)$/;
const REFERENCE = /(?:'((?:[^']|'')+)'|([^!,()]+))!([$\w:]+)/g;

/** Which copy of a series is being written, and whether its values run down a column. */
export interface Turn {
  copy: number;
  runsDown: boolean;
}

export interface Range {
  element: Element;
  sheet: ChartSheet;
  areas: Area[];
  /** The sheet's name as the formula writes it. Undefined if the chart has no workbook, and its formula must stay. */
  prefix: string | undefined;
}

const formulaOf = (range: Element): Element | undefined => range.elements().find(({ name }) => name.endsWith(':f'));
const holderOf = (element: Element): string => element.closest(() => true)?.name ?? '';

/** Undefined if it lies in no sheet that has tags. */
export function readRange(element: Element, sheets: readonly ChartSheet[]): Range | undefined {
  const found = [...(formulaOf(element)?.text ?? '').matchAll(REFERENCE)];
  const [whole = '', quoted, bare, address = ''] = found[0] ?? [];
  const title = (quoted?.replaceAll("''", "'") ?? bare ?? '').replace(/^\[.*\]/, '').toLowerCase();
  const sheet = sheets.find((each) => each.title.toLowerCase() === title);
  const areas = found.flatMap((each) => readArea(each[3]) ?? []);
  return sheet && areas.length > 0 ? { element, sheet, areas, prefix: whole.slice(0, -address.length) } : undefined;
}

export function wantedOf({ element }: Range): Wanted {
  if (element.name === 'cx:numDim' || NUMBERS.test(holderOf(element))) return 'number';
  const epoch = holderOf(element) === 'c:cat' ? epochOf(element.closest('c:chartSpace')) : undefined;
  if (epoch !== undefined) return { epoch };
  return holderOf(element) === 'c:xVal' ? 'either' : undefined;
}

/** The printed places, from 0, that came from these rows or columns of the template. */
export function placesOf(origins: readonly number[], from: number, to = from): number[] {
  const places: number[] = [];
  for (const [at, origin] of origins.entries()) if (origin >= from && origin <= to) places.push(at);
  return places;
}

/** For each of these rows or columns, its copy for this series, or its only one. */
function ownPlaces(origins: readonly number[], from: number, to: number, copy: number): number[] {
  const wanted = new Set(origins.filter((origin) => origin >= from && origin <= to));
  return [...wanted].map((origin) => {
    const copies = placesOf(origins, origin);
    return copies[copy] ?? (copies[0] as number);
  });
}

/** Makes a range follow its sheet. Outside a series there is no turn. */
export function followRange(range: Range, turnOf?: (run: Run) => Turn): void {
  const { element, sheet, areas, prefix } = range;
  const [first] = areas as [Area];
  const isName = element.name === 'cx:txData' || holderOf(element) === 'c:tx';
  const alone = { copy: 0, runsDown: formulaOf(element)?.get('dir') !== 'row' && !isWide(first) };
  const original = formulaOf(element)?.text ?? '';
  const write = markupWriter(range, isName);
  const follower = computed(() => (run) => {
    const grid = sheet.grid(run);
    const { copy, runsDown } = turnOf?.(run) ?? alone;
    const blocks = areas.map(({ top, bottom, left, right }): Block => {
      const rows =
        runsDown && !isName
          ? placesOf(grid.lines, top, bottom)
          : ownPlaces(grid.lines, top, bottom, runsDown ? 0 : copy);
      const columns =
        runsDown || isName
          ? ownPlaces(grid.columns, left, right, runsDown ? copy : 0)
          : placesOf(grid.columns, left, right);
      return { rows, columns };
    });
    const addresses = blocks.map((block) => prefix + addressOf(block, grid));
    const formula = prefix === undefined ? original : addresses.length > 1 ? `(${addresses})` : String(addresses);
    return write(
      escapeText(formula),
      blocks.flatMap((block) => pointsOf(block, grid, runsDown)),
    );
  });
  element.replaceWith(follower);
}

export const isWide = ({ top, bottom, left, right }: Area): boolean => top === bottom && left < right;

interface Block {
  rows: number[];
  columns: number[];
}

/** A value for each level. Only categories have more than one. */
type Point = (string | number)[];

/** A range with nothing left in it points at an empty cell below the data. */
function addressOf({ rows, columns }: Block, grid: Grid): string {
  const cell = (y = grid.rows.length, x = 0): string => `$${columnName(x + 1)}$${y + 1}`;
  if (rows.length === 0 || columns.length === 0) return cell(undefined, columns[0]);
  const [from, to] = [cell(rows[0], columns[0]), cell(rows.at(-1), columns.at(-1))];
  return from === to ? from : `${from}:${to}`;
}

function pointsOf({ rows, columns }: Block, grid: Grid, runsDown: boolean): Point[] {
  const at = (y: number, x: number): string | number => grid.rows[y]?.[x]?.value ?? '';
  return runsDown ? rows.map((y) => columns.map((x) => at(y, x))) : columns.map((x) => rows.map((y) => at(y, x)));
}

function markupWriter(range: Range, isName: boolean): (formula: string, points: Point[]) => string {
  const { element } = range;
  const wanted = wantedOf(range);
  const isNew = element.name.startsWith('cx:');
  const own = element.find('c:formatCode')?.text ?? element.find('cx:lvl')?.get('formatCode') ?? 'General';
  const format = typeof wanted === 'object' && own === 'General' ? DATE_FORMAT : own;
  const list = (values: readonly Point[number][], numbersOnly = false): string =>
    values
      .map((value, index) => {
        if (value === '' || (numbersOnly && typeof value !== 'number')) return '';
        const text = escapeText(String(value));
        return isNew ? `<cx:pt idx="${index}">${text}</cx:pt>` : `<c:pt idx="${index}"><c:v>${text}</c:v></c:pt>`;
      })
      .join('');
  /** Innermost first. */
  const levelsOf = (points: Point[]): Point[] =>
    (points[0] ?? ['']).map((_, level) => points.map((point) => point.at(-1 - level) ?? ''));
  const nameOf = (points: Point[]): string => points.flat().join(' ');

  if (element.name === 'cx:txData')
    return (formula, points) =>
      `<cx:txData><cx:f>${formula}</cx:f><cx:v>${escapeText(nameOf(points))}</cx:v></cx:txData>`;
  if (isNew) {
    const opening = `<${element.name} type="${escapeAttribute(element.get('type') ?? '')}"><cx:f${formulaOf(element)?.get('dir') === 'row' ? ' dir="row"' : ''}>`;
    const code = wanted ? ` formatCode="${escapeAttribute(format)}"` : '';
    const level = (values: Point): string =>
      `<cx:lvl ptCount="${values.length}"${code}>${list(values, !!wanted)}</cx:lvl>`;
    return (formula, points) => `${opening}${formula}</cx:f>${levelsOf(points).map(level).join('')}</${element.name}>`;
  }
  return (formula, points) => {
    const levels = isName ? [[nameOf(points)]] : levelsOf(points);
    const [values = []] = levels;
    const count = `<c:ptCount val="${values.length}"/>`;
    if (element.name === 'c15:datalabelsRange')
      return `<${element.name}><c15:f>${formula}</c15:f><c15:dlblRangeCache>${count}${list(values)}</c15:dlblRangeCache></${element.name}>`;
    const reference = (kind: string, cache: string): string =>
      `<c:${kind}Ref><c:f>${formula}</c:f><c:${kind}Cache>${cache}</c:${kind}Cache></c:${kind}Ref>`;
    // Office stored the tags as text, so whether these are numbers is known only now.
    const isNumeric =
      wanted === 'number' ||
      ((wanted || element.name === 'c:numRef') && values.every((value) => value === '' || typeof value === 'number'));
    if (isNumeric)
      return reference('num', `<c:formatCode>${escapeText(format)}</c:formatCode>${count}${list(values, true)}`);
    // One category that is no date makes them all text.
    const shown = (value: Point[number]): Point[number] =>
      typeof wanted === 'object' && typeof value === 'number' ? dayText(value, wanted.epoch) : value;
    if (levels.length === 1) return reference('str', count + list(values.map(shown)));
    return reference('multiLvlStr', count + levels.map((level) => `<c:lvl>${list(level)}</c:lvl>`).join(''));
  };
}
