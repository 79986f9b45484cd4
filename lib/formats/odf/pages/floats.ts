// Follows the text of a slide's shape or table while it is written, and puts its pictures and tables after it.
import { Repeat, Tag, wrapNode } from '../../../compiler/plan.js';
import { Dynamic } from '../../../executor/binder.js';
import type { Output } from '../../../executor/output.js';
import type { Run } from '../../../executor/run.js';
import { Attribute, Element, type Node, Text } from '../../../markup/tree.js';
import { cutParagraph } from '../../features/paragraphs.js';
import type { PictureSlot, Shown } from '../../features/pictures.js';
import { type Floating, Flow, markupOf, roomIn } from '../../slides/flow.js';
import { type Box, EMU_PER_POINT, INCH, type Look, type Point } from '../../slides/geometry.js';
import { isCell, isDrawing, isParagraph, isShape } from '../elements.js';
import { floatingPicture } from '../features/frames.js';
import { columnsOf, countOf, gridOf, rowsOf } from '../grid.js';
import { invisible } from '../spaces.js';
import { fontSizeAt } from '../styles/lengths.js';
import { styleOf } from '../styles/references.js';
import { GRAPHIC, PARAGRAPH, type StyleSheet } from '../styles/sheet.js';
import { boxOf, EMU_PER_PIXEL, emu, lengthOf, type PageLayout, placeOf } from './layout.js';

const INSET = { x: 90_000, y: 45_000 };
const ALIGNMENTS: Readonly<Record<string, string>> = { center: 'ctr', end: 'r', right: 'r' };
const SHARES: Readonly<Record<string, number>> = { middle: 0.5, bottom: 1 };

interface PrintedRow {
  least: number;
  cells: { x: number; flow: Flow }[];
}

/** `size` is in points. */
export function lookOf(size: number, isSpaced = false, isItem = false): Look {
  const [lineHeight, spacing] = [size * 1.17 * EMU_PER_POINT, isSpaced ? 2 * INSET.y : 0];
  return { size, hasBullet: isItem, margin: isItem ? INCH / 3 : 0, lineHeight, spacing, align: 'l' };
}

export class Floats {
  /** Shapes, and the frames of tables. */
  private readonly hosts = new Set<Element>();
  /** By their paragraph. */
  private readonly pictures = new Map<Element, Node[]>();
  private readonly latest = (): { flow?: Flow; rows?: PrintedRow[] | undefined } => ({});

  constructor(
    readonly layout: PageLayout,
    private readonly sheet: StyleSheet,
  ) {}

  /** Whether pictures can lie over this text. If so, its flow is kept from now on. */
  open(node: Node): boolean {
    const host = node.closest(isDrawing);
    if (!host || !(isShape(host) || node.closest(isCell)) || node.closest('presentation:notes')) return false;
    this.sheet.open();
    this.hosts.add(host);
    return true;
  }

  /** That of the text that is being written. */
  flow(run: Run): Flow {
    return run.state(this.latest).flow as Flow;
  }

  isInTable(run: Run): boolean {
    return run.state(this.latest).rows !== undefined;
  }

  /** For a tag in running text, whose paragraph is cut there. */
  place(slot: PictureSlot): void {
    const paragraph = slot.tag.closest(isParagraph) as Element;
    const align = this.sheet.properties('paragraph', paragraph.get('text:style-name'))[PARAGRAPH]?.['fo:text-align'];
    const block = new Dynamic((binder) => {
      const shown = slot.bind(binder);
      return (run, out) => this.addPicture(run, out, shown(run), align);
    });
    // It writes a paragraph unless it shares one, so a cell must ask at render time whether it has any.
    block.append(new Repeat([], [new Element('text:p')]));
    slot.tag.after(block);
    if (!this.pictures.get(paragraph)?.push(block)) this.pictures.set(paragraph, [block]);
  }

  addPicture(run: Run, out: Output, arrival: Promise<Shown>, align?: string): void {
    const floater = arrival.then(
      (shown): Floating => ({
        width: shown.width * EMU_PER_PIXEL,
        height: shown.height * EMU_PER_PIXEL,
        shrinks: shown.layout.width === undefined && shown.layout.height === undefined,
        write: (box) => floatingPicture(run, this.sheet, shown, placeOf(box)),
      }),
    );
    this.add(run, out, floater, align);
  }

  /** Writes the blank line that makes room for it. */
  add(run: Run, out: Output, floater: Promise<Floating>, align = ''): void {
    const blank = this.flow(run)
      .float(floater, ALIGNMENTS[align] ?? 'l')
      ?.then((height) => {
        const line = { 'fo:line-height': lengthOf(height), 'fo:margin-top': '0cm', 'fo:margin-bottom': '0cm' };
        return `<text:p text:style-name="${this.sheet.derive(run, 'paragraph', undefined, { [PARAGRAPH]: line })}"><text:s/></text:p>`;
      });
    if (blank) out.later(this.sheet.waitFor(run, blank));
    out.visible++;
    out.need = 'met';
  }

  /** Call it once rich text is placed. */
  settle(): void {
    for (const blocks of this.pictures.values()) {
      // Rich text may have cut their paragraph into several.
      for (const block of blocks) {
        const paragraph = block.closest(isParagraph);
        const inside = blocks.filter((each) => paragraph && each.isWithin(paragraph));
        if (paragraph) cutParagraph(paragraph, inside, { piece: () => paragraph.cloneEmpty() });
      }
    }
    for (const host of this.hosts) {
      for (const paragraph of host.findAll('text:p', 'text:h'))
        if (paragraph.children.length > 0) this.measure(paragraph);
      const table = host.element('table:table');
      if (table) this.followTable(host, table);
      else this.followShape(host);
    }
  }

  private measure(paragraph: Element): void {
    const pieces: Node[] = [];
    paragraph.walk((node) => {
      const isBreak = node instanceof Element && node.name === 'text:line-break';
      if (isBreak || node instanceof Text || (node instanceof Tag && !node.silent)) pieces.push(node);
      return !(node instanceof Attribute);
    });
    const readers = pieces.map((piece) =>
      invisible((binder) => {
        const text =
          piece instanceof Tag ? binder.text(piece) : (): string => (piece instanceof Text ? piece.text : '\n');
        return (run) => this.flow(run).addText(text(run));
      }),
    );
    const look = lookOf(fontSizeAt(pieces[0] ?? paragraph, this.sheet), false, !!paragraph.closest('text:list'));
    for (const [at, reader] of readers.entries()) pieces[at]?.before(reader);
    paragraph.before(invisible(() => (run) => this.flow(run).startParagraph(look)));
  }

  /** A shape that states no size is taken to fill the slide. */
  private boxOf(shape: Element): Box {
    const { x, y, width, height } = boxOf(shape) as Box;
    return { x, y, width: width || this.layout.size.width - x, height };
  }

  /** `start` is called before the shape is written. What it returns is called afterwards, with the shape's corner. */
  private follow(shape: Element, start: (run: Run) => (corner: Point) => Promise<string>): void {
    const box = this.boxOf(shape);
    const follower = new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => {
        const [finish, shift] = [start(run), this.layout.shiftOf(shape, run)];
        step(run, out);
        out.later(this.sheet.waitFor(run, finish({ x: box.x + shift.x + INSET.x, y: box.y + shift.y + INSET.y })));
      };
    });
    // A link holds one shape only.
    const parent = shape.closest(() => true);
    wrapNode(parent?.name === 'draw:a' ? parent : shape, follower);
  }

  private followShape(shape: Element): void {
    const box = this.boxOf(shape);
    const height = box.height - 2 * INSET.y;
    const style = styleOf(shape);
    const anchor = style && this.sheet.properties(style.family, style.name)[GRAPHIC]?.['draw:textarea-vertical-align'];
    this.follow(shape, (run) => {
      const flow = new Flow(Math.max(1, box.width - 2 * INSET.x));
      Object.assign(run.state(this.latest), { flow, rows: undefined });
      return async ({ x, y }) => {
        flow.finish((text) => roomIn(height, y, this.layout.size.height, text));
        const arranged = await flow.arranged;
        return markupOf(arranged, { x, y: y + Math.max(0, height - arranged.height) * (SHARES[anchor ?? ''] ?? 0) });
      };
    });
  }

  /** The viewer makes each row as high as its text, blank lines included. */
  private followTable(frame: Element, table: Element): void {
    const lengthIn = (element: Element | undefined, kind: 'row' | 'column', name: string): number =>
      emu(
        this.sheet.properties(`table-${kind}`, element?.get('table:style-name'))[`style:table-${kind}-properties`]?.[
          name
        ],
      );
    const columns = columnsOf(table);
    // Where a loop makes the columns, they are taken to be equally wide.
    const { width: whole } = this.boxOf(frame);
    const widths = columns.map((column) => lengthIn(column, 'column', 'style:column-width') || whole / columns.length);
    const sum = (from: number, to: number): number => widths.slice(from, to).reduce((total, each) => total + each, 0);
    for (const row of rowsOf(table)) {
      const least = lengthIn(row, 'row', 'style:row-height');
      for (const [at, cell] of gridOf(row).entries()) {
        const width =
          (sum(at, at + countOf(cell, 'table:number-columns-spanned')) || whole / gridOf(row).length) - 2 * INSET.x;
        const start = (run: Run): void => {
          const flow = new Flow(Math.max(1, width));
          run.state(this.latest).flow = flow;
          run
            .state(this.latest)
            .rows?.at(-1)
            ?.cells.push({ x: sum(0, at), flow });
        };
        cell.prepend(invisible(() => start));
      }
      row.prepend(invisible(() => (run) => void run.state(this.latest).rows?.push({ least, cells: [] })));
    }
    this.follow(frame, (run) => {
      const rows: PrintedRow[] = [];
      run.state(this.latest).rows = rows;
      return async (corner) => {
        for (const { least, cells } of rows)
          for (const { flow } of cells) flow.finish((text) => Math.max(least - 2 * INSET.y - text, INCH * 0.75));
        let [xml, y] = ['', corner.y];
        for (const { least, cells } of rows) {
          let height = least;
          for (const [at, { x, flow }] of cells.entries()) {
            const arranged = await flow.arranged;
            xml += markupOf(arranged, { x: corner.x + (widths.length > 0 ? x : (whole * at) / cells.length), y });
            height = Math.max(height, arranged.height + 2 * INSET.y);
          }
          y += height;
        }
        return xml;
      };
    });
  }
}
