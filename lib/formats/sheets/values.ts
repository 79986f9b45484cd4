// What type a cell gets. Only a tag that is alone in its cell can give it another than text.
import { DateValue } from '../../../formatters/dates/date-value.js';
import { wallClockTime } from '../../../formatters/dates.js';
import { Printable, toNumber } from '../../../formatters/values.js';
import { Part } from '../../compiler/dialect.js';
import { Repeat, Tag } from '../../compiler/plan.js';
import { roleOf } from '../../compiler/shape.js';
import { type Binder, Dynamic, textOf } from '../../executor/binder.js';
import type { Evaluate, Run } from '../../executor/run.js';
import { type Container, type Node, Text } from '../../markup/tree.js';
import { bindAll } from './conditions.js';
import { conditionsBelow } from './grid.js';

/** A date is milliseconds on the wall clock, and a duration is milliseconds from midnight. */
export type CellValue = string | number | boolean | { date: number } | { duration: number };

/** Unlike `String`, it leaves nothing in the cache of printed numbers, which would fill the heap of a long sheet. */
export const numberText = (number: number): string => JSON.stringify(number);

/** What the cell's number format shows. */
export type Shows = 'date' | 'time' | undefined;

/** Spreadsheets keep 15 digits. A longer whole number is an id, and would lose its end. */
function fitsCell(digits: string): boolean {
  return !/^[-+]?\d{16,}$/.test(digits) || digits.replace(/^[-+]?0*|0*$/g, '').length <= 15;
}

function numberOf(value: unknown): number | undefined {
  if (typeof value === 'number' && Math.abs(value) < 1e15) return value;
  const number = toNumber(value);
  return number !== undefined && fitsCell(String(value).trim()) ? number : undefined;
}

function timeOf(run: Run, value: unknown, shows: Shows): CellValue | undefined {
  const date = wallClockTime(run.context, value);
  if (date !== undefined) return { date };
  const clock =
    shows === 'time' && typeof value === 'string' && /^(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/.exec(value);
  return clock
    ? { duration: (Number(clock[1]) * 3600 + Number(clock[2]) * 60 + Number(clock[3] ?? 0)) * 1000 }
    : undefined;
}

/** `earliest` is the first date that the file can hold. */
export function bindTyped(tag: Tag, binder: Binder, shows: Shows, earliest: number): Evaluate<CellValue> {
  const { formatters } = binder.scope.program;
  const value = binder.value(tag);
  const isFormatted = tag.calls.some(({ name }) => /^format[A-Z]/.test(name));
  const typed = (run: Run, given: unknown): CellValue => {
    if (typeof given === 'string' && !shows) return given;
    if (typeof given === 'boolean' || (typeof given === 'number' && Math.abs(given) < 1e15)) return given;
    const isNumeric =
      typeof given === 'number' ||
      typeof given === 'bigint' ||
      (given instanceof Printable && !(given instanceof DateValue));
    const number = isNumeric ? numberOf(given) : undefined;
    const time =
      shows && !(isFormatted && run.settings.exportFormattedValuesAsText) ? timeOf(run, given, shows) : undefined;
    return (
      number ??
      (time && !(typeof time === 'object' && 'date' in time && time.date < earliest) ? time : textOf(run, tag, given))
    );
  };
  const at = tag.calls.findLastIndex(({ name }) => formatters[name]?.dressesNumber);
  if (at === -1) return (run) => typed(run, value(run));

  const upTo = (end: number): Evaluate =>
    binder.value(Object.assign(tag.clone(), { calls: tag.calls.slice(0, end), parent: tag.parent }));
  const [bare, dressed] = [upTo(at), at + 1 < tag.calls.length ? upTo(at + 1) : undefined];
  return (run) => {
    if (run.settings.exportFormattedValuesAsText) return textOf(run, tag, value(run));
    const number = numberOf(bare(run));
    // Formatters after it, such as a test with `show`, may put something else in the number's place.
    return number !== undefined && (!dressed || dressed(run) === value(run)) ? number : typed(run, value(run));
  };
}

/** What prints something in a cell's text: its tags, and any other node that is more than white space. */
export function printersOf(holder: Container): Node[] {
  const found: Node[] = [];
  holder.walk((node) => {
    if (node instanceof Part || roleOf(node) === 'object' || roleOf(node) === 'properties') return false;
    const isOpaque = node instanceof Repeat || (node instanceof Dynamic && node.children.length === 0);
    if (isOpaque || (node instanceof Tag && !node.silent) || (node instanceof Text && /\S/.test(node.text)))
      found.push(node);
    return !isOpaque && (node.parent?.children.includes(node) ?? true);
  });
  return found;
}

/** The value of the only tag that the blocks in a cell leave, or undefined if they leave anything else. */
export function bindLoneValue(
  cell: Container,
  printers: readonly Node[],
  binder: Binder,
  bindTag: (tag: Tag) => Evaluate<CellValue>,
): Evaluate<CellValue | undefined> | undefined {
  const certain = printers.filter((node) => conditionsBelow(cell, node).length === 0);
  const { formatters } = binder.scope.program;
  const isText = (node: Node): boolean =>
    !(node instanceof Tag) || node.isRaw || node.calls.some(({ name }) => formatters[name]?.canInjectXML);
  if (certain.length > 1 || certain.some(isText) || printers.every(isText)) return undefined;
  const entries = printers.map((node) => ({
    isShown: bindAll(conditionsBelow(cell, node), binder),
    value: isText(node) ? undefined : bindTag(node as Tag),
  }));
  if (entries.length === 1 && certain.length === 1) return entries[0]?.value;
  return (run) => {
    const shown = entries.filter(({ isShown }) => !isShown || isShown(run));
    return shown.length === 1 ? shown[0]?.value?.(run) : shown.length === 0 ? '' : undefined;
  };
}
