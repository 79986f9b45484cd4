import type { Block, Cell, List, Paragraph, Table } from '../../../media/rich-text/model.js';
import { CELL_MARGINS, TWIPS_PER_PIXEL } from '../page.js';
import { lines, PARAGRAPH_ORDER, type Properties, shading, writeProperties } from '../properties.js';
import { LIST_LEVELS, listIndent } from './numbering.js';
import { type Writing, writeInlines } from './runs.js';

/** What blocks inherit from the place in which they stand. */
export interface Surroundings {
  paragraph: Properties;
  run: Properties;
  /** In twips. */
  width: number;
  /** How many lists lie around. */
  depth: number;
}

const SPACE_BELOW = 160;
/** A heading or a quotation looks as its style says, and keeps only these from the tag's own place. */
const KEPT_UNDER_STYLE = ['w:bidi', 'w:rtl', 'w:lang', 'w:shd'];
const NOT_IN_CELLS = ['w:numPr', 'w:ind', 'w:pBdr', 'w:shd', 'w:framePr', 'w:jc'];
const RULE = `<w:p><w:pPr><w:pBdr>${lines('bottom', 'A0A0A0', 6)}</w:pBdr></w:pPr></w:p>`;

const select = (properties: Properties, wanted: (name: string) => boolean): Map<string, string> =>
  new Map([...properties].filter(([name]) => wanted(name)));

/** Two tables with nothing between them would merge, and a cell must end with a paragraph. */
export function writeBlocks(
  writing: Writing,
  blocks: readonly Block[],
  around: Surroundings,
  isFollowed = false,
): void {
  const { out } = writing;
  blocks.forEach((block, at) => {
    if (block.kind === 'paragraph') writeParagraph(writing, block, around);
    else if (block.kind === 'list') writeList(writing, block, around);
    else if (block.kind === 'rule') out.write(RULE);
    else if (block.kind === 'page-break') out.write('<w:p><w:r><w:br w:type="page"/></w:r></w:p>');
    else {
      writeTable(writing, block, around);
      const next = blocks[at + 1];
      if (next ? next.kind === 'table' : !isFollowed) out.write('<w:p/>');
    }
  });
}

function writeParagraph(writing: Writing, paragraph: Paragraph, around: Surroundings, marker?: string): void {
  const { run, out, styles, rich } = writing;
  const { role, level, align, indent, background, rightToLeft } = paragraph;
  const heading =
    role === 'heading' ? [`${rich.options.get('headingtheme') ?? ''}heading ${level}`, `heading ${level}`] : [];
  const style = styles.id(run, ...heading, ...(role === 'quote' ? ['Quote'] : []));
  const isInherited = (name: string): boolean => style === undefined || KEPT_UNDER_STYLE.includes(name);
  const properties = select(around.paragraph, isInherited);
  const set = (name: string, attributes: string): unknown => properties.set(name, `<${name} ${attributes}/>`);
  if (style) set('w:pStyle', `w:val="${style}"`);
  if (rightToLeft !== undefined) set('w:bidi', `w:val="${Number(rightToLeft)}"`);
  if (background) properties.set('w:shd', shading(background));
  if (align) {
    // In a right-to-left paragraph, Word's `left` means where the line starts.
    const isMirrored = rightToLeft ?? around.paragraph.has('w:bidi');
    const sides = isMirrored ? { left: 'right', right: 'left' } : { left: 'left', right: 'right' };
    set('w:jc', `w:val="${{ ...sides, center: 'center', justify: 'both' }[align]}"`);
  }
  const left = (around.depth > 0 ? listIndent(around.depth - 1) : 0) + Math.round((indent ?? 0) * TWIPS_PER_PIXEL);
  if (around.depth > 0) {
    properties.delete('w:ind');
    properties.set('w:numPr', marker ?? '').set('w:contextualSpacing', '<w:contextualSpacing/>');
  }
  if (left > 0 && !marker) set('w:ind', `w:left="${left}"`);
  const spacing = properties.get('w:spacing');
  if (rich.options.has('nospace')) {
    properties.set(
      'w:spacing',
      (spacing ?? '<w:spacing/>').replace(/ w:after\w*="[^"]*"/g, '').replace('<w:spacing', '$& w:after="0"'),
    );
  } else if (paragraph.spaced && !spacing && !styles.spacesParagraphs && !properties.has('w:pStyle')) {
    set('w:spacing', `w:after="${SPACE_BELOW}"`);
  }
  out.write(`<w:p>${writeProperties('w:pPr', PARAGRAPH_ORDER, properties)}`);
  writeInlines(
    writing,
    paragraph.inlines,
    select(around.run, isInherited),
    Math.max(around.width / 4, around.width - left),
  );
  out.write('</w:p>');
}

function writeList(writing: Writing, list: List, around: Surroundings): void {
  const level = Math.min(around.depth, LIST_LEVELS - 1);
  const marker = writing.numbering.start(writing.run, list, level);
  const inside = { ...around, depth: level + 1 };
  for (const [first, ...rest] of list.items) {
    writeParagraph(writing, first as Paragraph, inside, marker);
    writeBlocks(writing, rest, inside);
  }
}

function writeTable(writing: Writing, table: Table, around: Surroundings): void {
  const { run, out, styles, rich } = writing;
  const indent = around.depth > 0 ? Math.min(around.width / 2, listIndent(around.depth - 1)) : 0;
  const widths = table.columns.map((share) => Math.round(share * (around.width - indent)));
  const sum = (start: number, count: number): number =>
    widths.slice(start, start + count).reduce((total, width) => total + width, 0);
  const theme = styles.id(run, rich.options.get('tabletheme') ?? '');
  const properties = [
    theme && `<w:tblStyle w:val="${theme}"/>`,
    `<w:tblW w:w="${sum(0, widths.length)}" w:type="dxa"/><w:tblInd w:w="${Math.round(indent)}" w:type="dxa"/>`,
    !theme &&
      table.borders &&
      `<w:tblBorders>${lines('top left bottom right insideH insideV', '808080')}</w:tblBorders>`,
    `<w:tblCellMar><w:left w:w="${CELL_MARGINS / 2}" w:type="dxa"/><w:right w:w="${CELL_MARGINS / 2}" w:type="dxa"/></w:tblCellMar>`,
    theme && `<w:tblLook w:val="${table.rows[0]?.header ? '0420' : '0400'}"/>`,
  ];
  const grid = widths.map((width) => `<w:gridCol w:w="${width}"/>`).join('');
  out.write(`<w:tbl><w:tblPr>${properties.filter(Boolean).join('')}</w:tblPr><w:tblGrid>${grid}</w:tblGrid>`);
  const paragraph = select(around.paragraph, (name) => !NOT_IN_CELLS.includes(name));
  paragraph.set('w:spacing', '<w:spacing w:before="40" w:after="40"/>');
  for (const row of table.rows) {
    out.write(`<w:tr>${row.header ? '<w:trPr><w:tblHeader/></w:trPr>' : ''}`);
    row.cells.forEach((cell, column) => {
      if (cell.kind === 'covered') {
        if (cell.below) out.write(`${cellStart(cell.by, sum(column, cell.by.columnSpan), 'continue')}<w:p/></w:tc>`);
        return;
      }
      const width = sum(column, cell.columnSpan);
      out.write(cellStart(cell, width, 'restart'));
      writeBlocks(writing, cell.blocks, {
        paragraph,
        run: around.run,
        width: Math.max(width / 2, width - CELL_MARGINS),
        depth: 0,
      });
      out.write('</w:tc>');
    });
    out.write('</w:tr>');
  }
  out.write('</w:tbl>');
}

function cellStart({ columnSpan, rowSpan, background, verticalAlign }: Cell, width: number, merge: string): string {
  const properties = [
    `<w:tcW w:w="${width}" w:type="dxa"/>`,
    columnSpan > 1 && `<w:gridSpan w:val="${columnSpan}"/>`,
    rowSpan > 1 && `<w:vMerge w:val="${merge}"/>`,
    background && shading(background),
    verticalAlign && `<w:vAlign w:val="${verticalAlign === 'middle' ? 'center' : verticalAlign}"/>`,
  ];
  return `<w:tc><w:tcPr>${properties.filter(Boolean).join('')}</w:tcPr>`;
}
