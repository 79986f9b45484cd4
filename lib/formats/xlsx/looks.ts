// Colours from data. A cell's colour is part of its format, so each one makes a new format.
import type { Compilation } from '../../compiler/compilation.js';
import { literal, type Tag, tagsIn } from '../../compiler/plan.js';
import type { Binder } from '../../executor/binder.js';
import type { Element } from '../../markup/tree.js';
import { bindColors, type ColorTag, claimColors, colored, type Paint } from '../features/colors.js';
import { bindDrawingColors, paintDrawing } from '../ooxml/colors.js';
import { overrideChild } from '../ooxml/order.js';
import { around, Cell, Row, type Sheet } from '../sheets/grid.js';
import type { Piece } from '../sheets/write.js';
import { intoRuns } from './strings.js';
import { argb, FONT_ORDER, type Styles } from './styles.js';

const PROPERTIES = ['text', 'background', 'border'] as const;
type Colors = Partial<Record<(typeof PROPERTIES)[number], Tag[]>>;

const styleOf = (cell: Cell): number => Number(cell.get('s') ?? 0);

/** Only a cell that is stored can have a colour, so a row that gets one must have no gaps. Call it before structuring. */
export function fillColoredRows(sheet: Sheet): void {
  for (const tag of tagsIn(sheet)) {
    const row = literal(tag.call('color'), 0)?.toLowerCase() === 'row' ? around(tag, Row) : undefined;
    const [first = 1, last = 0] = [row?.cells[0]?.from, row?.cells.at(-1)?.to];
    for (let column = first; row && column <= last; column++) sheet.cellAt(row.from, column);
  }
}

export class Looks {
  private readonly colors = new Map<Cell, Colors>();
  /** Cells whose line breaks show only if they wrap. */
  readonly wrapping = new Set<Cell>();

  constructor(
    private readonly styles: Styles,
    private readonly bindings: ReadonlyMap<string, Tag>,
  ) {}

  claim(sheet: Sheet, compilation: Compilation): void {
    bindDrawingColors(sheet, this.bindings);
    for (const paint of claimColors(sheet, compilation, (color) => this.elementsOf(color))) this.paint(paint);
    for (const tag of tagsIn(sheet)) {
      const cell = tag.closest('is') && around(tag, Cell);
      if (cell && tag.call('convCRLF')) this.wrapping.add(cell);
    }
    for (const color of this.bindings.size > 0 ? sheet.findAll('color') : []) {
      const tag = this.bindings.get(color.get('rgb')?.slice(-6).toUpperCase() ?? '');
      if (tag)
        overrideChild(color.parent as Element, ['color'], FONT_ORDER, (own) => colored([tag], colorElement, own));
    }
  }

  /** The cell's `s` attribute. */
  bindStyle(cell: Cell, binder: Binder): Piece {
    const style = styleOf(cell);
    const own = this.bindings.size > 0 ? this.styles.colorsOf(style) : {};
    const [text, background, border] = PROPERTIES.map((property) => {
      const tags = [...(this.colors.get(cell)?.[property] ?? []), this.bindings.get(own[property] ?? '') ?? []].flat();
      return tags.length > 0 ? bindColors(binder, tags) : undefined;
    });
    const wraps = this.wrapping.has(cell);
    if (!text && !background && !border && !wraps) return style ? ` s="${style}"` : '';
    return (run, out) => {
      const look = { text: text?.(run), background: background?.(run), border: border?.(run), wraps };
      const isOwn = !look.text && !look.background && !look.border && !wraps;
      out.write(` s="${isOwn ? style : this.styles.derive(run, style, look)}"`);
    };
  }

  private elementsOf({ tag, scope, type }: ColorTag): Element[] | undefined {
    const shape = tag.closest(({ name }) => /^xdr:(?:sp|cxnSp|pic)$/.test(name));
    if (shape) {
      if (type === 'background' || type === 'border') return shape.elements('xdr:spPr');
      const holder = (scope === 'part' && tag.closest('a:r')) || (scope === 'p' && tag.closest('a:p')) || shape;
      return holder.name === 'a:r' ? [holder] : holder.findAll('a:r', 'a:fld');
    }
    const [row, cell] = [around(tag, Row), around(tag, Cell)];
    if (!row || !cell || scope === 'shape') return undefined;
    const run = scope === 'part' && type === 'text' ? tag.closest('r') : undefined;
    if (run) return [run];
    const cells = scope === 'row' ? row.cells.filter((each) => each.isWithin(row)) : [cell];
    const runs = type === 'text' ? cells.flatMap((each) => each.element('is')?.findAll('r') ?? []) : [];
    return [...cells, ...runs.filter((each) => each.element('rPr'))];
  }

  private paint(paint: Paint): void {
    const { element, type, tags } = paint;
    if (element instanceof Cell) {
      // Excel cannot highlight text, so that colours the cell.
      const property = type === 'highlight' ? 'background' : type;
      const colors = this.colors.get(element) ?? {};
      this.colors.set(element, { ...colors, [property]: [...(colors[property] ?? []), ...tags] });
    } else if (element.name === 'r') {
      intoRuns(element.closest('is') ?? element);
      const properties = element.element('rPr') ?? this.styles.runProperties(styleOf(around(element, Cell) as Cell));
      if (!properties.parent) element.prepend(properties);
      overrideChild(properties, ['color'], FONT_ORDER, (own) => colored(tags, colorElement, own));
    } else paintDrawing(paint);
  }
}

const colorElement = (color: string): string => `<color rgb="${argb(color)}"/>`;
