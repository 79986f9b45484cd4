import { parseColor } from '../colors.js';
import { toPixels } from '../lengths.js';
import { attribute, type Declarations, type HtmlElement } from './element.js';
import type { ParagraphStyle, TextStyle } from './model.js';

const STYLE_OF_ELEMENTS: [string, TextStyle][] = [
  ['b strong th dt', { bold: true }],
  ['i em cite var dfn address', { italic: true }],
  ['u ins', { underline: true }],
  ['s del strike', { strike: true }],
  ['code kbd samp tt pre', { code: true }],
  ['sub', { script: 'sub' }],
  ['sup', { script: 'super' }],
  ['mark', { highlight: 'FFFF00' }],
];
const TEXT_STYLES = new Map(
  STYLE_OF_ELEMENTS.flatMap(([names, style]) => names.split(' ').map((name) => [name, style] as const)),
);
/** In pixels. From the second on, they are also the sizes 1 to 7 of `<font>`. */
const NAMED_SIZES = new Map(
  Object.entries({
    'xx-small': 9,
    'x-small': 10,
    small: 13,
    medium: 16,
    large: 18,
    'x-large': 24,
    'xx-large': 32,
    'xxx-large': 48,
  }),
);
const USUAL_POINTS = 12;
const ALIGNMENTS = ['left', 'center', 'right', 'justify'] as const;
const INDENT_STEP = 36;
const DEEPEST_INDENT = 480;

function solidColor(value: string | undefined): string | undefined {
  const color = parseColor(value);
  return color === 'transparent' ? undefined : color;
}

export function backgroundOf(element: HtmlElement, css: Declarations): string | undefined {
  return solidColor(css.get('background-color') ?? css.get('background') ?? attribute(element, 'bgcolor'));
}

function fontPixels(
  element: HtmlElement,
  css: Declarations,
  { fontSize = USUAL_POINTS }: TextStyle,
): number | undefined {
  const size = css.get('font-size')?.toLowerCase();
  if (size === undefined) {
    const step = (element.tagName === 'font' && attribute(element, 'size')?.trim()) || '';
    if (!/^[+-]?\d$/.test(step)) return undefined;
    return [...NAMED_SIZES.values()][Math.min(7, Math.max(1, Number(step) + (step.length > 1 ? 3 : 0)))];
  }
  const [, share, unit] = /^([\d.]+)(%|em)$/.exec(size) ?? [];
  if (unit) return toPixels(`${(fontSize * Number(share)) / (unit === '%' ? 100 : 1)}pt`);
  return NAMED_SIZES.get(size) ?? toPixels(size);
}

/** One side of `margin`, given alone or among the four. */
export function marginOf(css: Declarations, side: 'bottom' | 'left'): string | undefined {
  const [top, right = top, bottom = top, left = right] = css.get('margin')?.split(/\s+/) ?? [];
  return css.get(`margin-${side}`) ?? { bottom, left }[side];
}

/** The style of the text inside an element. A block's background is its paragraph's, and no highlight. */
export function textStyleOf(
  element: HtmlElement,
  css: Declarations,
  inherited: TextStyle,
  isBlock: boolean,
): TextStyle {
  const style = { ...inherited, ...TEXT_STYLES.get(element.tagName) };
  const set = <Key extends keyof TextStyle>(key: Key, value: TextStyle[Key] | undefined): void => {
    if (value !== undefined) style[key] = value;
  };
  const test = (property: string, pattern: RegExp): boolean | undefined => {
    const value = css.get(property);
    return value === undefined || value === 'inherit' ? undefined : pattern.test(value);
  };
  const decoration = css.has('text-decoration-line') ? 'text-decoration-line' : 'text-decoration';
  set('bold', test('font-weight', /bold|[6-9]00/i));
  set('italic', test('font-style', /italic|oblique/i));
  set('underline', test(decoration, /underline/i) || undefined);
  set('strike', test(decoration, /line-through/i) || undefined);
  set(
    'script',
    (['sub', 'super'] as const).find((script) => script === css.get('vertical-align')),
  );
  set('color', solidColor(css.get('color') ?? attribute(element, 'color')));
  if (!isBlock) set('highlight', backgroundOf(element, css));
  const pixels = fontPixels(element, css, inherited);
  set('fontSize', pixels && Math.min(400, Math.max(1, Math.round(pixels * 1.5) / 2)));
  const family = (css.get('font-family') ?? attribute(element, 'face'))?.split(',')[0]?.replace(/["']/g, '').trim();
  if (family === 'monospace') style.code = true;
  else if (family && /^(?!inherit|initial|serif|sans-serif|system-ui)\p{L}[\p{L}\p{N} .-]{0,30}$/u.test(family))
    style.fontFamily = family;
  if (element.tagName === 'a') set('link', attribute(element, 'href'));
  return style;
}

export function paragraphStyleOf(element: HtmlElement, css: Declarations, inherited: ParagraphStyle): ParagraphStyle {
  const name = element.tagName;
  const style = { ...inherited };
  if (/^h[1-6]$/.test(name)) Object.assign(style, { role: 'heading', level: Number(name[1]) });
  if (name === 'blockquote') style.role = 'quote';
  if (name === 'pre') style.role = 'code';
  const wanted = css.get('text-align') ?? attribute(element, 'align') ?? name;
  const align = ALIGNMENTS.find((alignment) => alignment === wanted.toLowerCase());
  if (align && name !== 'table') style.align = align;
  const direction = (css.get('direction') ?? attribute(element, 'dir'))?.toLowerCase();
  if (direction === 'rtl' || direction === 'ltr') style.rightToLeft = direction === 'rtl';
  if (/^(table|t[rdh]|thead|tbody|tfoot|[uo]l|li)$/.test(name)) return style;
  const margin = toPixels(marginOf(css, 'left')) ?? toPixels(css.get('padding-left'));
  const indent = margin ?? (name === 'blockquote' || name === 'dd' ? INDENT_STEP : 0);
  if (indent > 0) style.indent = Math.min(DEEPEST_INDENT, (inherited.indent ?? 0) + indent);
  const background = backgroundOf(element, css);
  if (background) style.background = background;
  return style;
}
