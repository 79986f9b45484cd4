import type { TextStyle } from '../../../media/rich-text/model.js';
import { type Properties, TEXT } from '../styles/sheet.js';

/** Empty for plain text. */
export function textProperties(style: TextStyle): Properties {
  const values: Record<string, string> = {};
  // Chinese and Arabic text each have properties of their own.
  const inAllScripts = (name: string, value: string): void => {
    for (const each of [`fo:${name}`, `style:${name}-asian`, `style:${name}-complex`]) values[each] = value;
  };
  if (style.bold !== undefined) inAllScripts('font-weight', style.bold ? 'bold' : 'normal');
  if (style.italic !== undefined) inAllScripts('font-style', style.italic ? 'italic' : 'normal');
  if (style.fontSize) inAllScripts('font-size', `${style.fontSize}pt`);
  if (style.underline !== undefined) values['style:text-underline-style'] = style.underline ? 'solid' : 'none';
  if (style.strike !== undefined) values['style:text-line-through-style'] = style.strike ? 'solid' : 'none';
  if (style.script) values['style:text-position'] = `${style.script} 58%`;
  if (style.color && style.color !== 'transparent')
    Object.assign(values, { 'fo:color': `#${style.color}`, 'style:use-window-font-color': 'false' });
  if (style.highlight && style.highlight !== 'transparent') values['fo:background-color'] = `#${style.highlight}`;
  const font = style.fontFamily ?? (style.code ? 'Courier New' : undefined);
  if (font) values['fo:font-family'] = `'${font.replaceAll("'", '')}'`;
  return Object.keys(values).length > 0 ? { [TEXT]: values } : {};
}
