// Rich text as the paragraphs of a text body. A list is paragraphs with a level, and with the bullets that it has there.
import { escapeAttribute } from '../../../markup/escape.js';
import { type Element, serialize } from '../../../markup/tree.js';
import { flattenBlocks, plainText } from '../../../media/rich-text/flatten.js';
import type { Block, Inline, List, Paragraph, Table } from '../../../media/rich-text/model.js';
import type { RichTextTag } from '../../features/rich-text.js';
import { EMU_PER_PIXEL } from '../../ooxml/pictures.js';
import { EMU_PER_POINT, type Look } from '../../slides/geometry.js';
import type { Floats } from '../floats.js';
import { ALIGNMENTS, attributesMarkup, type Pen, writeInlines, writeProperties } from './runs.js';
import { floatingTable } from './table.js';

export const LEVELS = 9;
const LARGEST_MARGIN = 51_206_400;
const HEADING_SCALES = [1.4, 1.25, 1.1];
const NUMBERINGS = {
  decimal: 'arabicPeriod',
  'lower-alpha': 'alphaLcPeriod',
  'upper-alpha': 'alphaUcPeriod',
  'lower-roman': 'romanLcPeriod',
  'upper-roman': 'romanUcPeriod',
};

/** The tag's own `a:pPr`, in the pieces that rich text may replace. */
export interface ParagraphStyle {
  attributes: Record<string, string>;
  lines: string;
  above: string;
  below: string;
  bullet: string;
  rest: string;
}

export interface Place {
  style: ParagraphStyle;
  look: Look;
  levels: readonly Look[];
  /** Undefined where nothing can lie over the text. */
  floats: Floats | undefined;
  holdsTables: boolean;
}

/** Where a paragraph stands among lists. With no `bullet`, it has that of its level. */
interface Indent {
  attributes: { lvl?: number; marL?: number | undefined; indent?: number | undefined };
  bullet: string;
  look: Look;
  depth: number;
}

export function readParagraphStyle(paragraph: Element): ParagraphStyle {
  const properties = paragraph.element('a:pPr');
  const markup = (pattern: RegExp): string =>
    (properties?.elements() ?? [])
      .filter(({ name }) => pattern.test(name))
      .map(serialize)
      .join('');
  return {
    attributes: Object.fromEntries(
      properties?.attributes.map(({ name, value }) => [name, escapeAttribute(value)]) ?? [],
    ),
    lines: markup(/^a:lnSpc$/),
    above: markup(/^a:spcBef$/),
    below: markup(/^a:spcAft$/),
    // A picture bullet names a relationship, which may be gone with the tag's paragraph.
    bullet: markup(/^a:bu(?!Blip)/),
    // Keynote gives the look of a paragraph's text in `a:defRPr`.
    rest: markup(/^a:(?:tabLst|defRPr)$/),
  };
}

export class BlockWriter {
  private isFirst = true;

  constructor(
    private readonly pen: Pen,
    private readonly place: Place,
    private readonly rich: RichTextTag,
  ) {}

  /** Plain paragraphs keep the bullet of the tag's own. Among lists and headings they have none. */
  write(blocks: readonly Block[]): void {
    const { style, look } = this.place;
    const isPlain = blocks.every((block) => block.kind === 'paragraph' && !block.role);
    const attributes = look.hasBullet && !isPlain ? { marL: 0, indent: 0 } : {};
    this.blocks(blocks, { attributes, bullet: isPlain ? style.bullet : '<a:buNone/>', look, depth: 0 });
  }

  private blocks(blocks: readonly Block[], indent: Indent): void {
    for (const block of blocks) {
      if (block.kind === 'paragraph') this.paragraph(block, indent);
      else if (block.kind === 'list') this.list(block, indent.depth);
      else if (block.kind === 'table') this.table(block, indent);
    }
  }

  private list({ marker, start, items }: List, depth: number): void {
    const { style, levels } = this.place;
    const lvl = Math.min(LEVELS - 1, (Number(style.attributes.lvl) || 0) + depth);
    const level = levels[lvl] as Look;
    const isInherited = marker === 'bullet' && level.hasBullet;
    const hanging = Math.round(level.size * EMU_PER_POINT * (marker === 'bullet' ? 1.1 : 1.5));
    const margin = isInherited ? level.margin : Math.round(lvl * level.size * EMU_PER_POINT * 1.3) + hanging;
    const startAt = start === 1 ? '' : ` startAt="${Math.min(32_767, Math.max(1, Math.trunc(start) || 1))}"`;
    const own =
      marker === 'bullet'
        ? `<a:buFont typeface="Arial"/><a:buChar char="${depth % 2 === 0 ? '•' : '–'}"/>`
        : `<a:buFont typeface="+mj-lt"/><a:buAutoNum type="${NUMBERINGS[marker]}"${startAt}/>`;
    const attributes = isInherited
      ? { lvl, marL: undefined, indent: undefined }
      : { lvl, marL: margin, indent: -hanging };
    const item: Indent = { attributes, bullet: isInherited ? '' : own, look: { ...level, margin }, depth: depth + 1 };
    for (const blocks of items) {
      // A paragraph with no number would start the count again, so an item's paragraphs become lines.
      const count = blocks.findIndex((block) => block.kind !== 'paragraph');
      const leading = blocks.slice(0, count === -1 ? undefined : count);
      this.paragraph({ ...(leading[0] as Paragraph), spaced: false, inlines: flattenBlocks(leading) }, item);
      this.blocks(blocks.slice(leading.length), {
        ...item,
        attributes: { lvl, marL: margin, indent: 0 },
        bullet: '<a:buNone/>',
      });
    }
  }

  private paragraph(paragraph: Paragraph, indent: Indent): void {
    const { floats } = this.place;
    const { run, out } = this.pen;
    let inlines: Inline[] = [];
    const flush = (): void => {
      if (plainText([{ kind: 'paragraph', inlines }]).trim() !== '') this.lines(paragraph, inlines, indent);
      inlines = [];
    };
    if (!floats || paragraph.inlines.every(({ kind }) => kind !== 'picture')) {
      this.lines(paragraph, paragraph.inlines, indent);
      return;
    }
    for (const inline of paragraph.inlines) {
      if (inline.kind !== 'picture') inlines.push(inline);
      else {
        flush();
        const shown = this.rich.picture(run, inline, 'office');
        floats.addPicture(run, out, shown, paragraph.align ? ALIGNMENTS[paragraph.align] : indent.look.align);
      }
    }
    flush();
  }

  private lines(paragraph: Paragraph, inlines: Inline[], { attributes, bullet, look }: Indent): void {
    const { style, floats } = this.place;
    const { role, level = 1, align, rightToLeft, spaced, background } = paragraph;
    const scale = role === 'heading' ? (HEADING_SCALES[level - 1] ?? 1) : 1;
    const base = { ...this.pen.base };
    if (role === 'heading') Object.assign(base, { bold: true, fontSize: Math.round(look.size * scale) });
    if (role === 'quote') base.italic = true;
    if (role === 'code') base.code = true;
    if (background) base.highlight = background;
    const further = Math.round((paragraph.indent ?? 0) * EMU_PER_PIXEL) || (role === 'quote' ? 342_900 : 0);
    const own = {
      ...(further > 0 && { marL: Math.min(LARGEST_MARGIN, (attributes.marL ?? look.margin) + further) }),
      ...(rightToLeft && { rtl: 1, algn: 'r' }),
      ...(align && { algn: ALIGNMENTS[align] }),
    };
    const addsSpace = spaced && look.spacing === 0;
    const below = addsSpace ? '<a:spcAft><a:spcPts val="600"/></a:spcAft>' : style.below;
    const lead = role === 'heading' && !this.isFirst ? Math.round(look.size * 0.8) : 0;
    const above = lead ? `<a:spcBef><a:spcPts val="${lead * 100}"/></a:spcBef>` : style.above;
    this.isFirst = false;
    const pen = { ...this.pen, base };
    const { run, out } = pen;
    out.write(`<a:p><a:pPr${attributesMarkup({ ...style.attributes, ...attributes, ...own })}>`);
    out.write(`${style.lines}${above}${below}${bullet}${style.rest}</a:pPr>`);
    writeInlines(pen, inlines);
    if (inlines.length === 0) writeProperties(pen, 'a:endParaRPr', {});
    out.write('</a:p>');
    out.need = 'met';
    const spacing = lead * EMU_PER_POINT || (addsSpace ? 6 * EMU_PER_POINT : look.spacing);
    floats
      ?.flow(run)
      .startParagraph({ ...look, size: look.size * scale, lineHeight: look.lineHeight * scale, spacing });
    floats?.flow(run).addText(plainText([{ kind: 'paragraph', inlines }]));
  }

  private table(table: Table, indent: Indent): void {
    const { floats, holdsTables, look } = this.place;
    const { run, out } = this.pen;
    if (!floats || !holdsTables) {
      this.lines({ kind: 'paragraph', inlines: [] }, flattenBlocks([table]), indent);
      return;
    }
    const floating = floatingTable(table, this.pen, look, floats.flow(run).width, floats.surface);
    floats.add(run, out, Promise.resolve(floating), 'l');
  }
}
