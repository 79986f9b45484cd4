// Where a drawing stands. Its corners count rows and columns from 0.

import { computed } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { Element, Text } from '../../markup/tree.js';
import type { Size } from '../../media/pictures/picture.js';
import { type Area, LAST_COLUMN, LAST_ROW } from '../sheets/address.js';
import { type Sheet, stripAt } from '../sheets/grid.js';

const EMU_PER_POINT = 12_700;
const USUAL_CELL: Size = { width: 609_600, height: 190_500 };

/** The cells under the drawing that is being written. */
export const anchored = (): { area: Area } => ({ area: { top: 1, left: 1, bottom: 1, right: 1 } });

const cornerOf = (anchor: Element, name: 'from' | 'to'): Element | undefined =>
  anchor.element(`xdr:${name}`) ?? anchor.element(name);
const numberIn = (corner: Element | undefined, name: string): number =>
  Math.max(0, Math.floor(Number(corner?.element(`xdr:${name}`)?.text)) || 0);

function heightOf(sheet: Sheet, line: number): number {
  return Number(stripAt(sheet.rows, line)?.get('ht')) * EMU_PER_POINT || USUAL_CELL.height;
}

/** Undefined for a drawing that is tied to no cell. */
export function areaUnder(anchor: Element, sheet: Sheet): Area | undefined {
  const [from, to] = [cornerOf(anchor, 'from'), cornerOf(anchor, 'to')];
  if (!from) return undefined;
  const [top, left] = [Math.min(LAST_ROW, numberIn(from, 'row') + 1), Math.min(LAST_COLUMN, numberIn(from, 'col') + 1)];
  if (to) {
    const reach = (name: string): number => numberIn(to, name) + (numberIn(to, `${name}Off`) > 0 ? 1 : 0);
    return {
      top,
      left,
      bottom: Math.min(LAST_ROW, Math.max(top, reach('row'))),
      right: Math.min(LAST_COLUMN, Math.max(left, reach('col'))),
    };
  }
  let bottom = top;
  let rest = numberIn(from, 'rowOff') + Number(anchor.element('xdr:ext')?.get('cy') ?? 0);
  while (rest > heightOf(sheet, bottom) && bottom < LAST_ROW) rest -= heightOf(sheet, bottom++);
  return { top, left, bottom, right: left };
}

/** Makes the corners follow `anchored`. */
export function followCells(anchor: Element, area: Area): void {
  const sides = [
    ['from', 'row', 'top', LAST_ROW],
    ['from', 'col', 'left', LAST_COLUMN],
    ['to', 'row', 'bottom', LAST_ROW],
    ['to', 'col', 'right', LAST_COLUMN],
  ] as const;
  for (const [name, line, side, last] of sides) {
    const corner = cornerOf(anchor, name);
    const offset = numberIn(corner, line) - area[side];
    const value = (run: Run): string =>
      String(Math.max(0, Math.min(last - 1, run.state(anchored).area[side] + offset)));
    corner?.element(`xdr:${line}`)?.setChildren([computed(() => value)]);
  }
}

/** An area of the same size, with this first cell. */
export function movedTo(area: Area, top: number, left: number): Area {
  return { top, left, bottom: top + area.bottom - area.top, right: left + area.right - area.left };
}

/** A picture from data has its own shape, so it cannot be stretched between two cells. Returns its `xdr:ext`. */
export function sizeByExtent(anchor: Element, sheet: Sheet, area: Area | undefined): Element {
  const known = anchor.element('xdr:ext');
  if (known || !area) return known ?? new Element('xdr:ext');
  const own = anchor.find('a:xfrm')?.element('a:ext');
  let height = 0;
  for (let line = area.top; line <= Math.min(area.bottom, area.top + 1000); line++) height += heightOf(sheet, line);
  const isSized = Number(own?.get('cx')) > 0;
  const cx = isSized ? (own?.get('cx') as string) : String((area.right - area.left + 1) * USUAL_CELL.width);
  const extent = new Element('xdr:ext', { cx, cy: (isSized && own?.get('cy')) || String(Math.round(height)) });
  cornerOf(anchor, 'to')?.replaceWith(extent);
  Object.assign(anchor, { name: 'xdr:oneCellAnchor', closing: undefined });
  anchor.unset('editAs');
  return extent;
}

/** The first corner of a drawing that sits in the cell that is being written. */
export function cellCorner(): Element {
  const child = (name: string): Element => new Element(`xdr:${name}`, {}, [new Text('0')]);
  return new Element('xdr:from', {}, ['col', 'colOff', 'row', 'rowOff'].map(child));
}
