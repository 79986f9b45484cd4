import type { Output } from '../../../executor/output.js';
import type { Run } from '../../../executor/run.js';
import { escapeAttribute, escapeText } from '../../../markup/escape.js';
import type { Inline, TextStyle } from '../../../media/rich-text/model.js';
import type { CheckAddress } from '../../features/links.js';
import type { RichTextTag } from '../../features/rich-text.js';
import { relateLink } from '../../ooxml/links.js';
import type { Drawings } from '../drawings.js';
import { TWIPS_PER_PIXEL } from '../page.js';
import { type Properties, RUN_ORDER, shading, writeProperties } from '../properties.js';
import type { Numbering } from './numbering.js';
import type { Styles } from './styles.js';

/** What writing one tag's rich text needs. */
export interface Writing {
  run: Run;
  out: Output;
  rich: RichTextTag;
  /** Undefined inside a link of the template's, since links do not nest. */
  checkAddress: CheckAddress | undefined;
  styles: Styles;
  numbering: Numbering;
  drawings: Drawings;
}

const CODE_FONT = 'Courier New';
const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}]/u;

/** `base` is what the tag's own run looks like, and `width` the room for a picture, in twips. */
export function writeInlines(writing: Writing, inlines: readonly Inline[], base: Properties, width: number): void {
  const { run, out, checkAddress } = writing;
  const part = out.name ?? '';
  let openLink: string | undefined;
  for (const inline of inlines) {
    const style = inline.kind === 'break' ? {} : inline.style;
    const link = checkAddress && style.link;
    if (link !== openLink) {
      if (openLink !== undefined) out.write('</w:hyperlink>');
      if (checkAddress && link !== undefined) out.write(linkStart(writing, checkAddress(run, link)));
      openLink = link;
    }
    const properties = new Map([...base, ...propertiesOf(style)]);
    if (link !== undefined) {
      properties.set('w:rStyle', `<w:rStyle w:val="${writing.styles.id(run, 'Hyperlink')}"/>`);
      if (!style.color) properties.delete('w:color');
    }
    if (inline.kind === 'text' && RIGHT_TO_LEFT.test(inline.text) && !/[A-Za-z]/.test(inline.text))
      properties.set('w:rtl', '<w:rtl/>');
    out.write(`<w:r>${writeProperties('w:rPr', RUN_ORDER, properties)}`);
    if (inline.kind === 'break') out.write('<w:br/>');
    else if (inline.kind === 'text') {
      out.write(
        inline.text
          .split('\t')
          .map((text) => `<w:t xml:space="preserve">${escapeText(text)}</w:t>`)
          .join('<w:tab/>'),
      );
    } else {
      const shown = writing.rich.picture(run, inline, 'office', width / TWIPS_PER_PIXEL);
      out.later(shown.then((arrived) => writing.drawings.write(arrived, run, part)));
    }
    out.write('</w:r>');
  }
  if (openLink !== undefined) out.write('</w:hyperlink>');
}

function linkStart({ run, out, drawings }: Writing, address: string): string {
  if (address.startsWith('#')) return `<w:hyperlink w:anchor="${escapeAttribute(address.slice(1, 256))}">`;
  return `<w:hyperlink ${drawings.relationships} r:id="${relateLink(run, out.name ?? '', address)}">`;
}

function propertiesOf(style: TextStyle): [string, string][] {
  const properties: [string, string][] = [];
  const add = (name: string, attributes = ''): unknown => properties.push([`w:${name}`, `<w:${name}${attributes}/>`]);
  const value = (given: unknown): string => ` w:val="${given}"`;
  for (const [name, isOn] of [
    ['b', style.bold],
    ['i', style.italic],
  ] as const) {
    if (isOn !== undefined) for (const each of [name, `${name}Cs`]) add(each, isOn ? '' : value(0));
  }
  const font = escapeAttribute(style.code ? CODE_FONT : (style.fontFamily ?? ''));
  if (font) add('rFonts', ` w:ascii="${font}" w:hAnsi="${font}" w:cs="${font}"`);
  if (style.fontSize) for (const each of ['sz', 'szCs']) add(each, value(style.fontSize * 2));
  if (style.strike) add('strike');
  if (style.underline) add('u', value('single'));
  if (style.color) add('color', value(style.color));
  if (style.script) add('vertAlign', value(`${style.script}script`));
  if (style.highlight) properties.push(['w:highlight', ''], ['w:shd', shading(style.highlight)]);
  return properties;
}
