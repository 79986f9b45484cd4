import type { Container, Element, Node } from '../../markup/tree.js';

export const TWIPS_PER_PIXEL = 15;
/** The text width of an A4 page with margins of an inch, for a document that states none. */
const USUAL_WIDTH = 9026;
const NARROWEST = 300;
export const CELL_MARGINS = 216;

const UNITS: Readonly<Record<string, number>> = { pt: 20, in: 1440, cm: 1440 / 2.54, mm: 144 / 2.54, pc: 240 };

/** Strict OOXML may give a length with a unit. */
function twipsOf(element: Element | undefined, attribute: string): number {
  const length = element?.get(attribute) ?? '';
  return (Number.parseFloat(length) || 0) * (UNITS[length.slice(-2)] ?? 1);
}

/** How much room there is for what a tag inserts. */
export class Page {
  /** For each child of the body, the text width of its section. */
  private readonly widths = new Map<Node, number>();
  private readonly lastWidth: number = USUAL_WIDTH;

  constructor(main: Container) {
    let width: number | undefined;
    for (const block of main.find('w:body')?.elements().reverse() ?? []) {
      const section = block.name === 'w:sectPr' ? block : block.element('w:pPr')?.element('w:sectPr');
      if (section && width === undefined) this.lastWidth = textWidth(section);
      if (section) width = textWidth(section);
      this.widths.set(block, width ?? USUAL_WIDTH);
    }
  }

  /** In twips: the width of the cell or the column of text in which the node stands. */
  widthAt(node: Node): number {
    const block = [node, ...node.ancestors()].find((each) => this.widths.has(each));
    const page = (block && this.widths.get(block)) ?? this.lastWidth;
    const cell = node.closest('w:tc');
    const box = node.closest('w:txbxContent') && node.closest('w:drawing')?.find('wp:extent');
    const inner = box ? Number(box.get('cx')) / 635 : cell && cellWidth(cell);
    return Math.max(NARROWEST, inner ? Math.min(page, inner - CELL_MARGINS) : page);
  }
}

function textWidth(section: Element): number {
  const [margins, columns] = [section.element('w:pgMar'), section.element('w:cols')];
  const width = twipsOf(section.element('w:pgSz'), 'w:w') - twipsOf(margins, 'w:left') - twipsOf(margins, 'w:right');
  const count = Number(columns?.get('w:num')) || 1;
  return width > 0 ? (width - twipsOf(columns, 'w:space') * (count - 1)) / count : USUAL_WIDTH;
}

export function gridSpanOf(cell: Element): number {
  return Math.max(1, Number(cell.element('w:tcPr')?.element('w:gridSpan')?.get('w:val')) || 1);
}

export function gridWidthsOf(table: Element | undefined): number[] {
  return (table?.element('w:tblGrid')?.elements('w:gridCol') ?? []).map((column) => twipsOf(column, 'w:w'));
}

function cellWidth(cell: Element): number {
  const stated = cell.element('w:tcPr')?.element('w:tcW');
  if (stated?.get('w:type') === 'dxa') return twipsOf(stated, 'w:w');
  const cells = cell.closest('w:tr')?.elements('w:tc') ?? [];
  const start = cells.slice(0, Math.max(0, cells.indexOf(cell))).reduce((sum, each) => sum + gridSpanOf(each), 0);
  const widths = gridWidthsOf(cell.closest('w:tbl')).slice(start, start + gridSpanOf(cell));
  return widths.reduce((sum, width) => sum + width, 0);
}
