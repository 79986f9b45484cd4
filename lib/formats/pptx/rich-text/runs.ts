// Runs that look like the tag's own, but for what the rich text says.
import type { Binder } from '../../../executor/binder.js';
import type { Output } from '../../../executor/output.js';
import type { Run, Step } from '../../../executor/run.js';
import { escapeAttribute, escapeText } from '../../../markup/escape.js';
import { Element } from '../../../markup/tree.js';
import type { Inline, TextStyle } from '../../../media/rich-text/model.js';
import type { CheckAddress } from '../../features/links.js';
import { relateLink } from '../../ooxml/links.js';

export const ALIGNMENTS = { left: 'l', center: 'ctr', right: 'r', justify: 'just' };

/** The children of `a:rPr`, in the order that it demands. */
const SLOTS = {
  outline: /^a:ln$/,
  fill: /^a:(?!u)\w+Fill$/,
  effect: /^a:effect/,
  highlight: /^a:highlight$/,
  underline: /^a:u(?:Ln|Fill)/,
  font: /^a:latin$/,
  scripts: /^a:(?:ea|cs|sym)$/,
  link: /^a:hlinkClick$/,
};
type Slot = keyof typeof SLOTS;

export interface RunStyle {
  attributes: Record<string, string>;
  children: [Slot, Step][];
}

/** All that writing a run needs. */
export interface Pen {
  run: Run;
  out: Output;
  runStyle: RunStyle;
  /** What holds where the text says nothing. */
  base: { [Key in keyof TextStyle]: TextStyle[Key] | undefined };
  checkLink: CheckAddress;
}

export function bindRunStyle(binder: Binder, properties: Element): RunStyle {
  const kept = properties.attributes.filter(({ name }) => name !== 'err' && name !== 'dirty');
  return {
    attributes: Object.fromEntries(kept.map(({ name, value }) => [name, escapeAttribute(value)])),
    children: Object.entries(SLOTS).map(([slot, pattern]) => [
      slot as Slot,
      binder.nodes(properties.children.filter((child) => child instanceof Element && pattern.test(child.name))),
    ]),
  };
}

export const solidFill = (color: string): string =>
  color === 'transparent' ? '<a:noFill/>' : `<a:solidFill><a:srgbClr val="${color}"/></a:solidFill>`;

/** A picture that has no place to lie is written as its alternative text. */
export function writeInlines(pen: Pen, inlines: readonly Inline[]): void {
  for (const inline of inlines) {
    const name = inline.kind === 'break' ? 'a:br' : 'a:r';
    pen.out.write(`<${name}>`);
    writeProperties(pen, 'a:rPr', inline.kind === 'break' ? {} : inline.style);
    if (inline.kind !== 'break')
      pen.out.write(`<a:t>${escapeText(inline.kind === 'text' ? inline.text : inline.alt)}</a:t>`);
    pen.out.write(`</${name}>`);
  }
}

export function writeProperties({ run, out, runStyle, base, checkLink }: Pen, name: string, own: TextStyle): void {
  const style = { ...base, ...own };
  const attributes = { ...runStyle.attributes };
  if (style.fontSize) attributes.sz = String(Math.min(400_000, Math.max(100, Math.round(style.fontSize * 100))));
  if (style.bold !== undefined) attributes.b = style.bold ? '1' : '0';
  if (style.italic !== undefined) attributes.i = style.italic ? '1' : '0';
  if (style.underline !== undefined) attributes.u = style.underline ? 'sng' : 'none';
  if (style.strike) attributes.strike = 'sngStrike';
  if (style.script) attributes.baseline = style.script === 'sub' ? '-25000' : '30000';
  const font = style.fontFamily ?? (style.code ? 'Courier New' : undefined);
  const link = style.link === undefined ? undefined : relateLink(run, out.name ?? '', checkLink(run, style.link));
  const given: Partial<Record<Slot, string | undefined>> = {
    fill: style.color && solidFill(style.color),
    highlight:
      style.highlight === 'transparent'
        ? ''
        : style.highlight && `<a:highlight><a:srgbClr val="${style.highlight}"/></a:highlight>`,
    font: font && `<a:latin typeface="${escapeAttribute(font)}"/>`,
    link: link && `<a:hlinkClick r:id="${link}"/>`,
  };
  out.write(`<${name}${attributesMarkup(attributes)}>`);
  for (const [slot, original] of runStyle.children) {
    const markup = given[slot];
    if (markup === undefined) original(run, out);
    else out.write(markup);
  }
  out.write(`</${name}>`);
}

/** The values must be escaped already. */
export function attributesMarkup(attributes: Readonly<Record<string, string | number | undefined>>): string {
  return Object.entries(attributes)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${value}"`))
    .join('');
}
