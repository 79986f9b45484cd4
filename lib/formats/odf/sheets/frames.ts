// A drawing is stored in the cell at its corner. One that only happens to start beside a loop must not repeat with it.
import { escapeAttribute } from '../../../markup/escape.js';
import { Element } from '../../../markup/tree.js';
import { toPixels } from '../../../media/lengths.js';
import { type Area, cellName, LAST_COLUMN, LAST_ROW } from '../../sheets/address.js';
import { bindArea, hostAround } from '../../sheets/areas.js';
import { Plan, readBands } from '../../sheets/bands.js';
import type { SheetPlan } from '../../sheets/book.js';
import { following } from '../../sheets/cursor.js';
import { loopsWithRows } from '../../sheets/drawings.js';
import { areaOf, isReference } from '../../sheets/formula.js';
import { around, Cell, Row, type Sheet } from '../../sheets/grid.js';
import { isDrawing } from '../elements.js';
import { readAddresses, sheetText } from './syntax.js';

const END = 'table:end-cell-address';
const USUAL_ROW = 17;

interface Frame {
  /** A child of its cell: the drawing, or a link around it. */
  element: Element;
  drawing: Element;
  area: Area;
  isFree: boolean;
}

export class Frames {
  private readonly frames: Frame[] = [];

  /** Once the tags are found. `heightOf` gives a row's height in pixels. */
  constructor(
    private readonly sheet: Sheet,
    private readonly heightOf: (line: number) => number | undefined,
  ) {
    for (const row of sheet.rows) {
      for (const cell of row.openCells) {
        for (const element of cell.elements()) {
          const drawing = element.name === 'draw:a' ? element.elements().find(isDrawing) : element;
          if (!drawing || !isDrawing(drawing)) continue;
          this.frames.push({
            element,
            drawing,
            area: this.areaOf(drawing, row.from, cell.from),
            isFree: !loopsWithRows(element, sheet),
          });
        }
      }
    }
  }

  /** Once the sheet is structured: a drawing that reaches out of a loop moves to the foot of the row above that loop. */
  leaveLoops(): void {
    const { sheet } = this;
    const plan = new Plan(readBands(sheet, sheet.rows), LAST_ROW);
    for (const frame of this.frames.filter(({ isFree }) => isFree)) {
      const { element, drawing, area } = frame;
      const left = plan
        .trail(area.top)
        .steps.find(({ loop, isExample }) => area.bottom > (isExample ? loop.end : loop.to))?.loop;
      const line = left && (left.from > 1 ? left.from - 1 : left.end + 1);
      if (!left || !line || (sheet.peek(line, 1) && !sheet.peek(line, 1)?.isWithin(sheet))) continue;
      const row = sheet.rowAt(line);
      if (row.children.some((child) => !(child instanceof Cell))) continue;
      const last = row.cells.at(-1)?.to ?? 0;
      if (last < area.left) row.add(new Cell(new Element(sheet.names.cell), last + 1, area.left));
      let whole = element as NonNullable<Element['parent']>;
      while (whole.parent && !(whole.parent instanceof Cell)) whole = whole.parent;
      whole.remove();
      sheet.cellAt(line, area.left).append(whole);
      drawing.set('svg:y', line < left.from ? `${((this.heightOf(line) ?? USUAL_ROW) * 0.75).toFixed(2)}pt` : '0pt');
      frame.area = { ...area, top: line, bottom: Math.max(line, area.bottom) };
    }
  }

  /** Makes the last cell of each drawing follow. */
  follow(plan: SheetPlan): void {
    for (const { drawing, area } of this.frames) {
      const [row, cell] = [around(drawing, Row), around(drawing, Cell)];
      if (!row || !cell || !drawing.attribute(END) || (plan.isStill && plan.keepsName)) continue;
      const host = plan.hostAt(row.from, cell.from);
      const inner = hostAround(host, area);
      const keepsSize = inner.rows.length < host.rows.length || inner.columns.length < host.columns.length;
      const place = bindArea(host, area);
      const end = following(() => (_, out, { sheet, row: line, column }) => {
        const moved = { bottom: line + area.bottom - area.top, right: column + area.right - area.left };
        const { bottom, right } = keepsSize ? moved : place(sheet);
        const name = cellName(
          Math.min(LAST_ROW, Math.max(bottom, area.top === row.from && !plan.isStill ? line : 1)),
          Math.min(LAST_COLUMN, Math.max(1, right)),
        );
        out.write(escapeAttribute(`${sheetText(sheet.name)}.${name}`));
      });
      drawing.set(END, end);
    }
  }

  private areaOf(drawing: Element, top: number, left: number): Area {
    const end = readAddresses(drawing.get(END) ?? '').find(isReference);
    if (end) return { top, left, bottom: Math.max(top, areaOf(end).bottom), right: Math.max(left, areaOf(end).right) };
    let bottom = top;
    let rest = (toPixels(drawing.get('svg:y')) ?? 0) + (toPixels(drawing.get('svg:height')) ?? 0) - 1;
    const height = (): number => this.heightOf(bottom) || USUAL_ROW;
    for (; rest > height() && bottom < LAST_ROW; bottom++) rest -= height();
    return { top, left, bottom, right: left };
  }
}
