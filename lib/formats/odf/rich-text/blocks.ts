import type { Output } from '../../../executor/output.js';
import type { Run } from '../../../executor/run.js';
import { escapeAttribute } from '../../../markup/escape.js';
import { flattenBlocks, plainText } from '../../../media/rich-text/flatten.js';
import type { Block, Cell, Inline, List, Paragraph, Table } from '../../../media/rich-text/model.js';
import type { CheckAddress } from '../../features/links.js';
import { INCH, sum } from '../../slides/geometry.js';
import { rowHeights } from '../../slides/tables.js';
import { inlinePicture, openTextFrame } from '../features/frames.js';
import { type Floats, lookOf } from '../pages/floats.js';
import { EMU_PER_PIXEL } from '../pages/layout.js';
import { escapeSpaced } from '../spaces.js';
import { CELL_PADDING, centimetres } from '../styles/lengths.js';
import { CELL, type Family, merged, PARAGRAPH, type Properties } from '../styles/sheet.js';
import { listStyle } from './lists.js';
import { roleProperties } from './role-styles.js';
import type { Setting } from './setting.js';
import { slideTable } from './slide-table.js';
import { textProperties } from './text-properties.js';

const SPACE_BELOW = '0.25cm';
const HEADING_SCALE = 1.4;
/** In pixels: as far as any usual list style indents a level. */
const LIST_INDENT = 48;
const TALLEST_FRAME = 6 * INCH;
const LINE = '0.5pt solid #808080';
const RULE: Properties = { [PARAGRAPH]: { 'fo:border-bottom': LINE, 'fo:margin-bottom': SPACE_BELOW } };
const PAGE_BREAK: Properties = { [PARAGRAPH]: { 'fo:break-before': 'page' } };
const ALIGNMENTS = { left: 'start', center: 'center', right: 'end', justify: 'justify' };

/** What a block stands in. */
interface Within {
  width: number;
  /** How many lists of the rich text stand around it. */
  depth?: number;
  cell?: 'cell' | 'head';
}

const tables = (): { count: number } => ({ count: 0 });
const attribute = (name: string, value: string | undefined): string =>
  value === undefined ? '' : ` ${name}="${escapeAttribute(value)}"`;

/** Writes one rich text. What its place cannot hold, such as a table in a comment, becomes lines of text. */
export class BlockWriter {
  /** What the next paragraph must have, to start a page. */
  private pending: Properties | undefined;

  constructor(
    private readonly setting: Setting,
    private readonly run: Run,
    private readonly out: Output,
    private readonly check: CheckAddress,
    /** Those of the tag's paragraph and span. */
    private readonly styles: readonly (string | undefined)[],
  ) {
    this.pending = setting.pageStart?.first;
  }

  write(blocks: readonly Block[]): void {
    const within = { width: this.setting.width };
    this.blocks(blocks, within);
    this.flushPending(within);
  }

  private blocks(blocks: readonly Block[], within: Within): void {
    const { surface, floats } = this.setting;
    for (const block of blocks) {
      if (block.kind === 'paragraph' && floats) this.paragraphOnSlide(block, within, floats);
      else if (block.kind === 'paragraph') this.paragraph(block, within);
      else if (block.kind === 'table' && floats && !floats.isInTable(this.run)) this.tableOnSlide(block, floats);
      else if (block.kind === 'list' && surface !== 'cell') this.list(block, within);
      else if (block.kind === 'table' && surface === 'page') this.tableOnPage(block, within);
      else if (block.kind === 'page-break') this.pending = surface === 'page' ? PAGE_BREAK : undefined;
      else if (block.kind === 'rule') this.paragraph({ kind: 'paragraph', inlines: [] }, within, RULE);
      else {
        if (surface === 'shape') this.warn('a table, so it became lines');
        this.asLines(block, within);
      }
    }
  }

  private asLines(block: Block, within: Within): void {
    this.blocks([{ kind: 'paragraph', inlines: flattenBlocks([block]) }], within);
  }

  /** A frame cannot go on to the next page, and would hide the rows that do not fit. */
  private tableOnPage(table: Table, within: Within): void {
    const { sheet, framesTables, listDepth } = this.setting;
    if (!within.depth && (within.cell || !framesTables)) {
      this.table(table, within);
      return;
    }
    const depth = (within.depth ?? 0) + (within.cell ? 0 : listDepth);
    const width = Math.max(within.width / 3, within.width - (depth + 0.5) * LIST_INDENT);
    if (sum(rowHeights(table, lookOf(12), width * EMU_PER_PIXEL)) > TALLEST_FRAME) {
      this.warn('so long a table, so it became lines');
      this.asLines(table, within);
      return;
    }
    this.flushPending(within);
    const style = this.styleName('paragraph', this.styles[0], this.setting.pageStart?.usual ?? {});
    this.out.write(`<text:p${attribute('text:style-name', style)}>${openTextFrame(this.run, sheet, width)}`);
    this.table(table, { width });
    this.out.write('</draw:text-box></draw:frame></text:p>');
  }

  private warn(outcome: string): void {
    const advice = 'Move the tag to the body, to a frame or to a text box on a slide, and use it without "inline".';
    this.run.warn(this.setting.rich.tag.site, 'no-target', `this place cannot hold ${outcome}. ${advice}`);
  }

  /** Its pictures come after its text. */
  private paragraphOnSlide(paragraph: Paragraph, within: Within, floats: Floats): void {
    const { run, out, setting } = this;
    const inlines = paragraph.inlines.filter(({ kind }) => kind !== 'picture');
    const text = plainText([{ ...paragraph, inlines }]);
    if (inlines.length === paragraph.inlines.length || text.trim()) {
      const scale = paragraph.role === 'heading' ? HEADING_SCALE : 1;
      floats.flow(run).startParagraph(lookOf((setting.fontSize as number) * scale, paragraph.spaced, !!within.depth));
      floats.flow(run).addText(text);
      this.paragraph({ ...paragraph, inlines }, within);
    }
    for (const inline of paragraph.inlines) {
      if (inline.kind !== 'picture') continue;
      const link = inline.style.link === undefined ? undefined : this.check(run, inline.style.link);
      const arrival = setting.rich.picture(run, inline, 'office', within.width);
      const linked = arrival.then((shown) => ({ ...shown, layout: { ...shown.layout, ...(link && { link }) } }));
      floats.addPicture(run, out, linked, paragraph.align);
    }
  }

  private tableOnSlide(table: Table, floats: Floats): void {
    const { run, check } = this;
    const setting = { ...this.setting, floats: undefined };
    const textOf = (blocks: readonly Block[], width: number): string => {
      const out = run.output(this.out.name);
      const plain = blocks.map((block) => ('spaced' in block ? { ...block, spaced: false } : block));
      new BlockWriter(setting, run, out, check, []).blocks(plain, { width });
      return out.text();
    };
    const floating = slideTable(table, setting, run, floats.flow(run).width, textOf);
    floats.add(run, this.out, Promise.resolve(floating));
  }

  private flushPending(within: Within): void {
    if (this.pending) this.paragraph({ kind: 'paragraph', inlines: [] }, within);
  }

  private styleName(family: Family, base: string | undefined, changes: Properties): string | undefined {
    return Object.keys(changes).length > 0 ? this.setting.sheet.derive(this.run, family, base, changes) : base;
  }

  private paragraph(paragraph: Paragraph, within: Within, extra?: Properties): void {
    const { host, roles, surface, pageStart, fontSize } = this.setting;
    const role = paragraph.role === 'heading' ? `h${paragraph.level ?? 1}` : paragraph.role;
    const own = roles[role ?? within.cell ?? ''];
    const base = own ?? this.styles[0];
    const look = role && !own ? roleProperties(role, fontSize) : undefined;
    const changes = merged(
      look,
      this.layout(paragraph, own ?? host.style, within),
      extra,
      !own && pageStart?.usual,
      this.pending,
    );
    this.pending = undefined;
    const isHostHeading = host.name === 'text:h' && !role && !within.cell && !within.depth;
    const level =
      paragraph.role === 'heading' ? String(paragraph.level ?? 1) : isHostHeading ? (host.level ?? '1') : undefined;
    const outline = surface === 'page' ? level : undefined;
    const name = outline ? 'text:h' : 'text:p';
    const style = surface === 'cell' ? undefined : this.styleName('paragraph', base, changes);
    this.out.write(`<${name}${attribute('text:style-name', style)}${attribute('text:outline-level', outline)}>`);
    const isStyled = own !== undefined && role !== undefined;
    this.inlines(paragraph.inlines, within.width, isStyled, surface === 'cell' && paragraph.role === 'heading');
    this.out.write(`</${name}>`);
  }

  private layout(paragraph: Paragraph, base: string | undefined, within: Within): Properties | undefined {
    const { align = paragraph.rightToLeft ? 'right' : undefined, indent, background, spaced, role } = paragraph;
    const values: Record<string, string> = {};
    if (align) values['fo:text-align'] = ALIGNMENTS[align];
    if (paragraph.rightToLeft) values['style:writing-mode'] = 'rl-tb';
    if (indent && !within.depth) values['fo:margin-left'] = centimetres(indent);
    if (background && background !== 'transparent') values['fo:background-color'] = `#${background}`;
    const margin = this.setting.sheet.properties('paragraph', base)[PARAGRAPH]?.['fo:margin-bottom'] ?? '';
    if (spaced && role !== 'heading' && !/[1-9]/.test(margin)) values['fo:margin-bottom'] = SPACE_BELOW;
    return Object.keys(values).length > 0 ? { [PARAGRAPH]: values } : undefined;
  }

  /** In a paragraph that `isStyled` by its role, the look of the tag's own text does not count. */
  inlines(inlines: readonly Inline[], width = this.setting.width, isStyled = false, isBold = false): void {
    const { rich, sheet, surface, isInLink, linkStyle } = this.setting;
    const { run, out } = this;
    for (const inline of inlines) {
      if (inline.kind === 'break') {
        const isOwnParagraph = surface === 'cell' && !rich.isInline;
        out.write(isOwnParagraph ? '</text:p><text:p>' : '<text:line-break/>');
        continue;
      }
      const { link } = inline.style;
      const address = link === undefined || isInLink ? undefined : this.check(run, link);
      const href = ` xlink:type="simple"${attribute('xlink:href', address)}`;
      if (inline.kind === 'picture' && surface === 'page') {
        if (address) out.write(`<draw:a${href}>`);
        out.later(inlinePicture(run, sheet, rich.picture(run, inline, 'office', width)));
        if (address) out.write('</draw:a>');
        continue;
      }
      if (inline.kind === 'picture' && surface === 'shape') this.warn('a picture, so its alternative text is printed');
      const look = textProperties(isBold ? { bold: true, ...inline.style } : inline.style);
      const style = this.styleName('text', isStyled ? undefined : this.styles[1], look);
      const inSpan = (markup: string): string =>
        style ? `<text:span${attribute('text:style-name', style)}>${markup}</text:span>` : markup;
      const text = escapeSpaced(inline.kind === 'text' ? inline.text : inline.alt);
      if (address === undefined) out.write(inSpan(text));
      else if (surface === 'page')
        out.write(`<text:a${href}${attribute('text:style-name', linkStyle)}>${inSpan(text)}</text:a>`);
      // Off the page a link is a field, which holds no span.
      else out.write(inSpan(`<text:a${href}>${text}</text:a>`));
    }
  }

  private list({ marker, start, items }: List, within: Within): void {
    const { out } = this;
    out.write(`<text:list${attribute('text:style-name', listStyle(this.setting, this.run, marker))}>`);
    items.forEach((item, at) => {
      const restart = at === 0 && marker !== 'bullet' ? String(Math.max(0, start)) : undefined;
      out.write(`<text:list-item${attribute('text:start-value', restart)}>`);
      this.blocks(item, { ...within, depth: (within.depth ?? 0) + 1 });
      out.write('</text:list-item>');
    });
    out.write('</text:list>');
  }

  private table({ columns, rows, borders }: Table, within: Within): void {
    const { out } = this;
    this.flushPending(within);
    const properties = {
      'style:width': centimetres(within.width),
      'table:align': 'margins',
      'fo:margin-bottom': SPACE_BELOW,
    };
    const style = this.styleName('table', undefined, {
      'style:table-properties': { ...properties, 'table:border-model': 'collapsing' },
    });
    const theme = attribute('table:template-name', this.setting.rich.options.get('tabletheme'));
    out.write(
      `<table:table table:name="InsertedTable${++this.run.state(tables).count}" table:style-name="${style}"${theme}>`,
    );
    for (const share of columns) {
      const width = { 'style:rel-column-width': `${Math.max(1, Math.round(share * 10_000))}*` };
      const name = this.styleName('table-column', undefined, { 'style:table-column-properties': width });
      out.write(`<table:table-column table:style-name="${name}"/>`);
    }
    // Only leading rows can repeat on each page, and not all of a table's.
    const headers = Math.max(
      0,
      rows.findIndex((row) => !row.header),
    );
    rows.forEach(({ cells, header }, y) => {
      out.write(y === 0 && headers > 0 ? '<table:table-header-rows><table:table-row>' : '<table:table-row>');
      for (const [x, cell] of cells.entries()) {
        if (cell.kind === 'covered') {
          out.write('<table:covered-table-cell/>');
          continue;
        }
        const share = sum(columns.slice(x, x + cell.columnSpan));
        const width = share * within.width - 2 * CELL_PADDING;
        this.cell(cell, borders, { width, cell: header ? 'head' : 'cell' });
      }
      out.write(y === headers - 1 ? '</table:table-row></table:table-header-rows>' : '</table:table-row>');
    });
    out.write('</table:table>');
  }

  private cell(
    { blocks, background, verticalAlign, columnSpan, rowSpan }: Cell,
    borders: boolean,
    within: Within,
  ): void {
    const values: Record<string, string> = {
      'fo:padding': centimetres(CELL_PADDING),
      'fo:border': borders ? LINE : 'none',
    };
    if (background && background !== 'transparent') values['fo:background-color'] = `#${background}`;
    if (verticalAlign) values['style:vertical-align'] = verticalAlign;
    const span = (name: string, count: number): string =>
      attribute(`table:number-${name}-spanned`, count > 1 ? String(count) : undefined);
    const style = this.styleName('table-cell', undefined, { [CELL]: values });
    this.out.write(
      `<table:table-cell table:style-name="${style}"${span('columns', columnSpan)}${span('rows', rowSpan)}>`,
    );
    this.blocks(blocks, within);
    this.out.write('</table:table-cell>');
  }
}
