// Rich text takes the template's own styles. A file holds only those that were used in it, so the others are added.
import { Element } from '../../../markup/tree.js';
import { merged, PARAGRAPH, type Properties, type StyleSheet, TEXT, withProperties } from '../styles/sheet.js';
import { textProperties } from './text-properties.js';

const HEADING_SIZES = [150, 130, 115, 105, 100, 100];

/** How a role looks where no style stands for it. */
export function roleProperties(role: string, fontSize?: number): Properties {
  if (role === 'code') return textProperties({ code: true });
  if (role === 'quote') return { [PARAGRAPH]: { 'fo:margin-left': '1cm', 'fo:margin-right': '1cm' } };
  const percent = HEADING_SIZES[Number(role[1]) - 1] ?? 100;
  const size = fontSize ? `${Math.round((fontSize * percent) / 100)}pt` : `${percent}%`;
  return merged(textProperties({ bold: true }), {
    [PARAGRAPH]: { 'fo:margin-top': '0.35cm', 'fo:margin-bottom': '0.2cm', 'fo:keep-with-next': 'always' },
    [TEXT]: { 'fo:font-size': size, 'style:font-size-asian': size, 'style:font-size-complex': size },
  });
}

/** With `theme`, headings take the styles named after it, such as `Legal 1`. */
export function ensureRoleStyles(sheet: StyleSheet, theme?: string): Record<string, string | undefined> {
  const ensure = (role: string, shown: string, level?: number): string | undefined => {
    const name = shown.replaceAll(' ', '_20_');
    const own = sheet.commonName('paragraph', shown);
    if (own) return own;
    const parent = (level && sheet.commonName('paragraph', 'Heading')) || sheet.commonName('paragraph', 'Standard');
    const style = new Element('style:style', {
      'style:name': name,
      'style:display-name': shown,
      'style:family': 'paragraph',
    });
    if (parent) style.set('style:parent-style-name', parent);
    if (level) style.set('style:default-outline-level', String(level));
    // LibreOffice's `Heading` is large already, and its own headings are sized from there.
    const isLarge = parent === 'Heading' && level;
    const size = `${[130, 115, 101, 95, 85, 85][(level ?? 1) - 1]}%`;
    withProperties(style, merged(roleProperties(role), isLarge ? { [TEXT]: { 'fo:font-size': size } } : {}));
    return sheet.addCommon(style, shown) ? name : undefined;
  };
  const headings = HEADING_SIZES.map((_, at) => {
    const level = at + 1;
    const themed =
      theme && (sheet.commonName('paragraph', theme + level) ?? sheet.commonName('paragraph', `${theme} ${level}`));
    return [`h${level}`, themed || ensure(`h${level}`, `Heading ${level}`, level)];
  });
  return {
    ...Object.fromEntries(headings),
    quote: ensure('quote', 'Quotations'),
    code: ensure('code', 'Preformatted Text'),
    cell: sheet.commonName('paragraph', 'Table Contents'),
    head: sheet.commonName('paragraph', 'Table Heading'),
    bullet: sheet.commonName('list', 'List 1'),
    decimal: sheet.commonName('list', 'Numbering 123'),
  };
}
