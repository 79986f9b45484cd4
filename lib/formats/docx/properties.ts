// The order in which WordprocessingML wants properties, and ways to read and change them.
import { type Tag, tagsIn } from '../../compiler/plan.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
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

/** Hebrew, Arabic, and the scripts of India and South-East Asia. */
const COMPLEX_SCRIPT = /[\u0590-\u109f\ufb1d-\ufdff\ufe70-\ufefc]/;
const printsNumber = (tag: Tag): boolean => tag.calls.some(({ name }) => /^(?:format[NC]|agg|cum)/.test(name));

/** Such text takes its weight, slant and size from twin properties. A template that lacks them gets them when needed. */
export function styleComplexScripts(part: Container): void {
  for (const run of new Set(tagsIn(part).map((tag) => tag.closest('w:r')))) {
    const properties = run?.element('w:rPr');
    const tags =
      run
        ?.elements('w:t')
        .flatMap(tagsIn)
        .filter((tag) => !tag.silent && !printsNumber(tag)) ?? [];
    if (!properties || tags.length === 0) continue;
    for (const property of properties.elements()) {
      const name = `${property.name}Cs`;
      if (!RUN_ORDER.includes(name) || properties.element(name)) continue;
      const value = property.get('w:val');
      insertInOrder(
        properties,
        forComplexScript(tags, new Element(name, value === undefined ? {} : { 'w:val': value })),
        name,
        RUN_ORDER,
      );
    }
  }
}

function forComplexScript(tags: readonly Tag[], property: Element): Dynamic {
  return new Dynamic(
    (binder, children) => {
      const [values, write] = [tags.map((tag) => binder.value(tag)), binder.nodes(children)];
      return (run, out) => {
        for (const value of values) {
          const text = value(run);
          if (typeof text === 'string' && COMPLEX_SCRIPT.test(text)) return write(run, out);
        }
      };
    },
    [property],
  );
}
