// The order in which WordprocessingML wants properties, and ways to read and change them.
import { tagsIn } from '../../compiler/plan.js';
import type { Binder } from '../../executor/binder.js';
import type { Evaluate } from '../../executor/run.js';
import { type Container, Element, Text } from '../../markup/tree.js';
import { ensureChild, insertInOrder } from '../ooxml/order.js';

const names = (list: string): string[] => list.split(/\s+/).map((name) => `w:${name}`);

export const RUN_ORDER = names(`ins del moveFrom moveTo rStyle rFonts b bCs i iCs caps smallCaps strike dstrike outline
  shadow emboss imprint noProof snapToGrid vanish webHidden color spacing w kern position sz szCs highlight u effect bdr
  shd fitText vertAlign rtl cs em lang eastAsianLayout specVanish oMath`);
export const PARAGRAPH_ORDER = names(`pStyle keepNext keepLines pageBreakBefore framePr widowControl numPr
  suppressLineNumbers pBdr shd tabs suppressAutoHyphens kinsoku wordWrap overflowPunct topLinePunct autoSpaceDE
  autoSpaceDN bidi adjustRightInd snapToGrid spacing ind contextualSpacing mirrorIndents suppressOverlap jc
  textDirection textAlignment textboxTightWrap outlineLvl divId cnfStyle rPr sectPr`);
export const CELL_ORDER = names('cnfStyle tcW gridSpan hMerge vMerge tcBorders shd');

export const shading = (color: string): string =>
  `<w:shd w:val="clear" w:color="auto" w:fill="${color === 'transparent' ? 'auto' : color}"/>`;

export const lines = (sides: string, color: string, size = 4): string =>
  names(sides)
    .map(
      (side) =>
        `<${side} w:val="${color === 'transparent' ? 'nil' : 'single'}" w:sz="${size}" w:space="0" w:color="${color === 'transparent' ? 'auto' : color}"/>`,
    )
    .join('');

/** The markup of each property, by its element's name. */
export type Properties = ReadonlyMap<string, string>;

/** What a `w:pPr` or `w:rPr` holds in this render, without what must not be copied. */
export function bindProperties(binder: Binder, properties: Element | undefined): Evaluate<Properties> {
  const children = properties?.children.filter((child) => !(child instanceof Text)) ?? [];
  const steps = children.map((child) => binder.nodes([child]));
  return (run) => {
    const written = steps.map((step) => run.capture(step));
    const entries = written.map((markup) => [/^<([\w:]+)/.exec(markup)?.[1] ?? '', markup] as const);
    return new Map(entries.filter(([name]) => name !== '' && !/^w:(?:sectPr|.PrChange)$/.test(name)));
  };
}

/** An empty markup takes a property away. Extensions, which the order does not list, go last. */
export function writeProperties(
  name: string,
  order: readonly string[],
  properties: Iterable<readonly [string, string]>,
): string {
  const rank = (property: string): number => (order.includes(property) ? order.indexOf(property) : order.length);
  const sorted = [...new Map(properties)].sort(([one], [other]) => rank(one) - rank(other));
  const inside = sorted.map(([, markup]) => markup).join('');
  return inside && `<${name}>${inside}</${name}>`;
}

export const runProperties = (run: Element): Element => ensureChild(run, 'w:rPr');

/** Arabic and Hebrew take their weight, slant and size from twin properties, which many templates lack. */
export function styleComplexScripts(part: Container): void {
  for (const run of new Set(tagsIn(part).map((tag) => tag.closest('w:r')))) {
    const properties = run?.element('w:rPr');
    for (const property of properties?.elements() ?? []) {
      const twin = `${property.name}Cs`;
      if (!properties || !RUN_ORDER.includes(twin) || properties.element(twin)) continue;
      const value = property.get('w:val');
      insertInOrder(properties, new Element(twin, value === undefined ? {} : { 'w:val': value }), twin, RUN_ORDER);
    }
  }
}
