// Follows the text of a shape or a table while it is written, and puts its pictures and tables after it.
import { Tag, wrapNode } from '../../compiler/plan.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Output } from '../../executor/output.js';
import type { Run, Step } from '../../executor/run.js';
import { escapeAttribute } from '../../markup/escape.js';
import { type Element, type Node, Raw, Text } from '../../markup/tree.js';
import type { Shown } from '../features/pictures.js';
import { relateLink } from '../ooxml/links.js';
import { blipMarkup, EMU_PER_PIXEL } from '../ooxml/pictures.js';
import { type Floating, Flow, markupOf, roomIn } from '../slides/flow.js';
import { type Box, EMU_PER_POINT, INCH, type Point } from '../slides/geometry.js';
import { whenPrinted } from '../slides/printed.js';
import { placeMarkup, STRETCH } from './pictures.js';
import type { Surface } from './surface.js';

const INSET = { x: 91_440, y: 45_720 };

const silently = (bind: (binder: Binder) => Step): Dynamic => new Dynamic(bind, [new Raw('')]);

interface PrintedRow {
  height: Promise<number>;
  cells: { x: number; share: number; flow: Flow }[];
}

export class Floats {
  private readonly hosts = new Set<Element>();
  private readonly latest = (): { flow?: Flow; row?: PrintedRow; rows: PrintedRow[] } => ({ rows: [] });

  constructor(readonly surface: Surface) {}

  /** Whether pictures can lie over this text. If so, its flow is kept from now on. */
  open(node: Node): boolean {
    const { part } = this.surface;
    const host = node.closest(({ name }) => name === 'p:sp' || name === 'a:tc');
    const shape = host?.name === 'a:tc' ? host.closest('p:graphicFrame') : host;
    if (!host || !shape?.isWithin(part)) return false;
    this.hosts.add(host);
    return true;
  }

  /** That of the text that is being written. */
  flow(run: Run): Flow {
    return run.state(this.latest).flow as Flow;
  }

  /** Writes the room for a picture. `align` is that of its paragraph. */
  addPicture(run: Run, out: Output, arrival: Promise<Shown>, align: string): void {
    const [id, part] = [this.surface.shapes.freshId(run), out.name ?? ''];
    const floater = arrival.then(
      (shown): Floating => ({
        width: shown.width * EMU_PER_PIXEL,
        height: shown.height * EMU_PER_PIXEL,
        shrinks: shown.layout.width === undefined && shown.layout.height === undefined,
        write: (box) => pictureMarkup(run, part, id, shown, box),
      }),
    );
    this.add(run, out, floater, align);
  }

  add(run: Run, out: Output, floater: Promise<Floating>, align: string): void {
    const room = this.flow(run).float(floater, align);
    if (room) out.later(room.then(blankLine));
    out.need = 'met';
  }

  /** Call it once no paragraph is cut any more. */
  settle(): void {
    const tables = new Set<Element>();
    for (const host of this.hosts) {
      for (const paragraph of host.findAll('a:p')) if (paragraph.children.length > 0) this.measure(paragraph);
      if (host.name === 'a:tc') tables.add(host.closest('p:graphicFrame') as Element);
      else this.followShape(host);
    }
    for (const table of tables) this.followTable(table);
  }

  /** A shape that states no place is taken to fill the slide. */
  private boxOf(shape: Element): Box {
    const { part, inheritance } = this.surface;
    return inheritance.boxOf(part, shape) ?? { x: 0, y: 0, ...inheritance.slideSize };
  }

  private measure(paragraph: Element): void {
    const look = this.surface.inheritance.lookOf(this.surface.part, paragraph);
    const pieces: Node[] = [...paragraph.findAll('a:br')];
    for (const text of paragraph.findAll('a:t'))
      text.walk((node) => (node instanceof Text || (node instanceof Tag && !node.silent) ? pieces.push(node) : true));
    for (const piece of pieces) {
      piece.before(
        silently((binder) => {
          const text =
            piece instanceof Tag ? binder.text(piece) : (): string => (piece instanceof Text ? piece.text : '\n');
          return (run) => this.flow(run).addText(text(run));
        }),
      );
    }
    paragraph.before(silently(() => (run) => this.flow(run).startParagraph(look)));
  }

  private followShape(shape: Element): void {
    const { part, inheritance, spread } = this.surface;
    const setting = (name: string): string | undefined => inheritance.frameSetting(part, shape, name);
    const [left = 0, right = 0, top = 0, bottom = 0] = ['l', 'r', 't', 'b'].map((side, at) =>
      Number(setting(`${side}Ins`) ?? (at < 2 ? INSET.x : INSET.y)),
    );
    const outer = this.boxOf(shape);
    const [width, height] = [Math.max(1, outer.width - left - right), outer.height - top - bottom];
    const share = anchorShare(setting('anchor'));
    const follower = new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => {
        const [flow, shift] = [new Flow(width), spread.shiftOf(shape, run)];
        const [x, y] = [outer.x + left + shift.x, outer.y + top + shift.y];
        run.state(this.latest).flow = flow;
        step(run, out);
        flow.finish((text) => roomIn(height, y, inheritance.slideSize.height, text));
        out.later(
          flow.arranged.then((each) => markupOf(each, { x, y: y + Math.max(0, height - each.height) * share })),
        );
      };
    });
    wrapNode(shape, follower);
  }

  /** A row grows to hold its pictures. The rows above it are taken to be as high as the template says. */
  private followTable(frame: Element): void {
    const { spread } = this.surface;
    const box = this.boxOf(frame);
    const widths = frame.findAll('a:gridCol').map((column) => Number(column.get('w')) || 0);
    const sum = (from: number, to: number): number => widths.slice(from, to).reduce((total, each) => total + each, 0);
    for (const row of frame.findAll('a:tr')) {
      const least = Number(row.get('h')) || 0;
      for (const [column, cell] of row.elements('a:tc').entries()) {
        if (!this.hosts.has(cell)) continue;
        const width = sum(column, column + (Number(cell.get('gridSpan')) || 1)) - 2 * INSET.x;
        const place = { x: sum(0, column) + INSET.x, share: anchorShare(cell.element('a:tcPr')?.get('anchor')) };
        whenPrinted(
          cell,
          (run) => {
            const flow = this.flow(run);
            flow.finish((text) => Math.max(least - 2 * INSET.y - text, INCH * 0.75));
            run.state(this.latest).row?.cells.push({ ...place, flow });
          },
          (run) => void Object.assign(run.state(this.latest), { flow: new Flow(Math.max(1, width)) }),
        );
      }
      const start = (run: Run): void => {
        const cells: PrintedRow['cells'] = [];
        // The cells are there by the time that any promise goes on.
        const height = Promise.resolve()
          .then(() => Promise.all(cells.map(({ flow }) => flow.arranged)))
          .then((all) => all.reduce((most, each) => Math.max(most, Math.round(each.height + 2 * INSET.y)), least));
        height.catch(() => {});
        run.state(this.latest).row = { cells, height };
      };
      const current = (run: Run): PrintedRow => run.state(this.latest).row as PrintedRow;
      whenPrinted(row, (run) => void run.state(this.latest).rows.push(current(run)), start);
      row.set(
        'h',
        silently(() => (run, out) => out.later(current(run).height.then(String))),
      );
    }
    const write = async (rows: readonly PrintedRow[], origin: Point): Promise<string> => {
      let [xml, y] = ['', origin.y];
      for (const row of rows) {
        const height = await row.height;
        for (const { x, share, flow } of row.cells) {
          const arrangement = await flow.arranged;
          const free = height - 2 * INSET.y - arrangement.height;
          xml += markupOf(arrangement, { x: origin.x + x, y: y + INSET.y + free * share });
        }
        y += height;
      }
      return xml;
    };
    const follower = new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => {
        const { rows } = Object.assign(run.state(this.latest), { rows: [] });
        step(run, out);
        const shift = spread.shiftOf(frame, run);
        out.later(write(rows, { x: box.x + shift.x, y: box.y + shift.y }));
      };
    });
    wrapNode(frame, follower);
  }
}

const anchorShare = (anchor: string | undefined): number => (anchor === 'ctr' ? 0.5 : anchor === 'b' ? 1 : 0);

/** The space keeps a placeholder from showing its prompt. */
function blankLine(height: number): string {
  const [points, none] = [Math.min(158_400, Math.round((height / EMU_PER_POINT) * 100)), '<a:spcPts val="0"/>'];
  return `<a:p><a:pPr><a:lnSpc><a:spcPts val="${points}"/></a:lnSpc><a:spcBef>${none}</a:spcBef><a:spcAft>${none}</a:spcAft><a:buNone/></a:pPr><a:r><a:rPr sz="100"/><a:t> </a:t></a:r></a:p>`;
}

function pictureMarkup(run: Run, part: string, id: number, { picture, layout }: Shown, box: Box): string {
  const { alt = '', link, opacity = 1, rotation } = layout;
  const click = link ? `<a:hlinkClick r:id="${relateLink(run, part, link)}"/>` : '';
  const effects = opacity < 1 ? `<a:alphaModFix amt="${Math.round(opacity * 100_000)}"/>` : '';
  const turn = rotation ? ` rot="${Math.round(rotation * 60_000)}"` : '';
  const identity = `<p:cNvPr id="${id}" name="Picture ${id}" descr="${escapeAttribute(alt)}">${click}</p:cNvPr><p:cNvPicPr><a:picLocks noChangeAspect="1"/></p:cNvPicPr><p:nvPr/>`;
  const look = `<a:xfrm${turn}>${placeMarkup(box)}</a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>`;
  return `<p:pic><p:nvPicPr>${identity}</p:nvPicPr><p:blipFill>${blipMarkup(run, part, picture, effects)}${STRETCH}</p:blipFill><p:spPr>${look}</p:spPr></p:pic>`;
}
