import type { Compilation } from '../../compiler/compilation.js';
import { Part } from '../../compiler/dialect.js';
import type { Tag } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { type Container, Element, type Node, Raw, serialize } from '../../markup/tree.js';
import { bindColors, type ColorTag, claimColors, colored, type Paint } from '../features/colors.js';
import { bindColorAttribute, bindDrawingColors, paintDrawing } from '../ooxml/colors.js';
import { ensureChild, overrideChild } from '../ooxml/order.js';
import { VML_SHAPES } from './dialect.js';
import { CELL_ORDER, lines, PARAGRAPH_ORDER, RUN_ORDER, runProperties, shading } from './properties.js';

const HIGHLIGHTS = new Map(
  'yellow green cyan magenta blue red darkBlue darkCyan darkGreen darkMagenta darkRed darkYellow darkGray lightGray black white'
    .split(' ')
    .map((name) => [name.toLowerCase(), name]),
);
const SCOPE_ELEMENTS = { part: 'w:r', p: 'w:p', cell: 'w:tc', row: 'w:tr' };

const orAuto = (color: string): string => (color === 'transparent' ? 'auto' : color);

export function placeColors(part: Container, compilation: Compilation): void {
  for (const paint of claimColors(part, compilation, elementsOf)) apply(paint);
}

function elementsOf({ tag, scope, type }: ColorTag): Element[] | undefined {
  const around = scope === 'shape' ? shapeOf(tag) : tag.closest(SCOPE_ELEMENTS[scope]);
  if (!around) return undefined;
  if (scope === 'part') return sameStyled(around);
  if (type === 'text' || type === 'highlight') return textsIn(around, type === 'text');
  if (scope === 'row') return around.findAll('w:tc').filter((cell) => cell.closest('w:tr') === around);
  if (scope !== 'shape' || VML_SHAPES.includes(around.name)) return [around];
  return around.findAll('wps:spPr', 'pic:spPr');
}

function shapeOf(tag: Tag): Element | undefined {
  return tag.closest(({ name }) => ['wps:wsp', 'pic:pic', 'w:drawing', ...VML_SHAPES].includes(name));
}

/** Word cuts text of one style into runs at will, so a `part` is all the neighbours that look the same. */
function sameStyled(run: Element): Element[] {
  const styleOf = (each: Element): string =>
    (each.element('w:rPr')?.elements() ?? [])
      .filter(({ name }) => !/^w:(?:lang|noProof|\w+Cs)$/.test(name))
      .map(serialize)
      .join('');
  const runs = run.closest(() => true)?.elements('w:r') ?? [];
  const differs = (each: Element): boolean => styleOf(each) !== styleOf(run);
  const at = runs.indexOf(run);
  const end = runs.findIndex((each, index) => index > at && differs(each));
  return runs.slice(runs.slice(0, at).findLastIndex(differs) + 1, end === -1 ? undefined : end);
}

/** The runs, and the list paragraphs, whose bullets take the colour of the paragraph's mark. */
function textsIn(around: Element, withBullets: boolean): Element[] {
  const found: Element[] = [];
  const visit = (node: Node): boolean => {
    const isListed = withBullets && node instanceof Element && node.element('w:pPr')?.element('w:numPr');
    if (node instanceof Element && (node.name === 'w:r' || isListed)) found.push(node);
    return !(node instanceof Part);
  };
  visit(around);
  around.walk(visit);
  return found;
}

function apply(paint: Paint): void {
  const { element, type, tags } = paint;
  const override = (
    properties: Element,
    name: string,
    order: readonly string[],
    write: (color: string) => string,
  ): void => overrideChild(properties, [name], order, (originals) => colored(tags, write, originals));
  const { name } = element;
  if (name.endsWith('spPr')) paintDrawing(paint);
  else if (VML_SHAPES.includes(name)) {
    const attribute = type === 'border' ? 'strokecolor' : 'fillcolor';
    const original = new Raw(element.attribute(attribute)?.source ?? (type === 'border' ? 'black' : 'white'));
    element.set(
      attribute,
      colored(tags, (color) => (color === 'transparent' ? 'none' : `#${color}`), [original]),
    );
  } else if (type === 'text') {
    const properties =
      name === 'w:p' ? ensureChild(ensureChild(element, 'w:pPr'), 'w:rPr', PARAGRAPH_ORDER) : runProperties(element);
    override(properties, 'w:color', RUN_ORDER, (color) => `<w:color w:val="${orAuto(color)}"/>`);
  } else if (name === 'w:r') {
    const properties = runProperties(element);
    if (type === 'border') override(properties, 'w:bdr', RUN_ORDER, (color) => lines('bdr', color));
    else {
      // A highlight has sixteen colours, so shading stands in for it.
      if (properties.element('w:highlight')) override(properties, 'w:highlight', RUN_ORDER, () => '');
      override(properties, 'w:shd', RUN_ORDER, shading);
    }
  } else {
    const [holder, borders, order] =
      name === 'w:tc'
        ? (['w:tcPr', 'w:tcBorders', CELL_ORDER] as const)
        : (['w:pPr', 'w:pBdr', PARAGRAPH_ORDER] as const);
    const properties = ensureChild(element, holder);
    if (type === 'background') override(properties, 'w:shd', order, shading);
    else
      override(
        properties,
        borders,
        order,
        (color) => `<${borders}>${lines('top left bottom right', color)}</${borders}>`,
      );
  }
}

export function bindWordColors(part: Container, all: ReadonlyMap<string, Tag>): void {
  if (all.size === 0) return;
  const highlighting = new Set<Tag>();
  for (const highlight of part.findAll('w:highlight')) {
    const tag = all.get(highlight.get('w:val')?.toLowerCase() ?? '');
    if (tag) bindHighlight(highlight, tag);
    if (tag) highlighting.add(tag);
  }
  // A name that stands for a highlight leaves text of that colour alone.
  const bindings = new Map([...all].filter(([, tag]) => !highlighting.has(tag)));
  bindDrawingColors(part, bindings);
  part.walk((node) => {
    if (!(node instanceof Element)) return;
    // A theme colour would win over the value beside it.
    const bind = (name: string, ...themed: string[]): void => {
      if (bindColorAttribute(node, name, bindings, orAuto)) for (const each of themed) node.unset(each);
    };
    bind(node.name === 'w:color' ? 'w:val' : 'w:color', 'w:themeColor', 'w:themeTint', 'w:themeShade');
    bind('w:fill', 'w:themeFill', 'w:themeFillTint', 'w:themeFillShade');
    for (const name of ['fillcolor', 'strokecolor']) bindColorAttribute(node, name, bindings, (color) => `#${color}`);
  });
}

/** One of Word's own names stays a highlight. Any other colour becomes shading. */
function bindHighlight(highlight: Element, tag: Tag): void {
  const choice = (write: (name: string | undefined, color: string) => string) => (originals: Node[]) =>
    new Dynamic(
      (binder, children) => {
        const [value, colorOf, original] = [binder.value(tag), bindColors(binder, [tag]), binder.nodes(children)];
        return (run, out) => {
          const [given, color] = [value(run), colorOf(run)];
          if (color === undefined) original(run, out);
          else out.write(write(typeof given === 'string' ? HIGHLIGHTS.get(given.toLowerCase()) : undefined, color));
        };
      },
      [...originals, new Raw('')],
    );
  const properties = highlight.closest(() => true) as Element;
  overrideChild(
    properties,
    ['w:shd'],
    RUN_ORDER,
    choice((name, color) => (name ? '' : shading(color))),
  );
  overrideChild(
    properties,
    ['w:highlight'],
    RUN_ORDER,
    choice((name) => (name ? `<w:highlight w:val="${name}"/>` : '')),
  );
}
