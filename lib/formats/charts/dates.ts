// A date axis takes days as numbers, counted as in a workbook.
import { DAY } from '../../../formatters/dates/calendar.js';
import type { Element } from '../../markup/tree.js';

export const DATE_FORMAT = 'yyyy\\-mm\\-dd';

/** The time of day 0, or undefined if the chart has no date axis. */
export function epochOf(chart: Element | undefined): number | undefined {
  if (!chart?.find('c:dateAx')) return undefined;
  const flag = chart.element('c:date1904');
  return flag && !/^(?:0|false)$/.test(flag.get('val') ?? '') ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
}

export function dayText(day: number, epoch: number): string {
  const date = new Date(epoch + day * DAY);
  return Number.isNaN(date.getTime()) ? String(day) : date.toISOString().slice(0, 10);
}
