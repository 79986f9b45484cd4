import type { Tag } from '../../../compiler/plan.js';
import { Container, Element, type Node } from '../../../markup/tree.js';
import { bindColors, type ColorTag, type ColorType, claimColors } from '../../features/colors.js';
import { isCell, isDrawing, isInChart, isParagraph } from '../elements.js';
import { cellsOf } from '../grid.js';
import { restyle, styleOf } from '../styles/references.js';
import { type Family, merged, type Properties, type Sheets } from '../styles/sheet.js';
import type { OdfTemplate } from '../template.js';
import { colorProperties, colorsIn, recolored } from './color-properties.js';
import { type Surface, surfaceOf } from './surface.js';

/** One thing about an element's look that depends on the data. */
interface Change {
  tags: Tag[];
  properties(color: string): Properties;
}

/** `bindings` are the `bindColor` tags, by the colour that each replaces. */
export function placeColors(
  part: Container,
  bindings: ReadonlyMap<string, Tag>,
  template: OdfTemplate,
  sheets: Sheets,
): void {
  const changes = new Map<Element, Change[]>();
  const change = (element: Element, each: Change): void =>
    void changes.set(element, [...(changes.get(element) ?? []), each]);
  const propertiesOf = (element: Element): Properties => {
    const style = styleOf(element);
    return style ? sheets(element).properties(style.family, style.name) : {};
  };
  const surfaceAt = (node: Node): Surface => surfaceOf(node, template, sheets(node));

  const paints = claimColors(part, template.compilation, (color) =>
    isInChart(color.tag) ? undefined : elementsOf(color, surfaceAt(color.tag)),
  );
  if (bindings.size > 0) {
    part.walk((element) => {
      if (!(element instanceof Element)) return true;
      const current = propertiesOf(element);
      for (const color of colorsIn(current)) {
        const tag = bindings.get(color);
        if (tag) change(element, { tags: [tag], properties: (fresh) => recolored(current, color, fresh) });
      }
      return element.name !== 'draw:object';
    });
  }
  for (const { element, type, tags } of paints) {
    const place = {
      family: styleOf(element)?.family as Family,
      surface: surfaceAt(element),
      current: propertiesOf(element),
    };
    change(element, { tags, properties: (color) => colorProperties(type, color, place) });
  }
  for (const [element, each] of changes) apply(element, each, sheets);
}

function apply(element: Element, changes: readonly Change[], sheets: Sheets): void {
  const style = styleOf(element);
  if (!style) return;
  const sheet = sheets(element).open();
  sheet.detachFill(element);
  restyle(element, style.attribute, (binder) => {
    const readers = changes.map(({ tags }) => bindColors(binder, tags));
    const known = (): Map<string, string> => new Map();
    return (run) => {
      const colors = readers.map((read) => read(run));
      if (colors.every((color) => color === undefined)) return undefined;
      const [names, key] = [run.state(known), colors.join()];
      if (!names.has(key)) {
        const properties = merged(...colors.map((color, at) => color && changes[at]?.properties(color)));
        names.set(key, sheet.derive(run, style.family, style.name, properties));
      }
      return names.get(key);
    };
  });
}

/** The elements whose styles hold the colour. */
function elementsOf({ tag, scope, type }: ColorTag, surface: Surface): Element[] | undefined {
  const paragraph = tag.closest(isParagraph);
  const cell = tag.closest(isCell);
  // A spreadsheet gives no look to a paragraph, and no background to text.
  const isWholeCell = type !== 'text' || (scope === 'p' && cell?.elements().filter(isParagraph).length === 1);
  const wanted = surface === 'cell' && cell && isWholeCell && (scope === 'p' || scope === 'part') ? 'cell' : scope;
  if (wanted === 'part') return paragraph && [spanAround(tag, paragraph)];
  if (wanted === 'p' && paragraph && surface === 'cell')
    for (const child of [...paragraph.children]) if (!(child instanceof Container)) spanAround(child, paragraph);
  const holder = { p: paragraph, cell, row: tag.closest('table:table-row'), shape: tag.closest(isDrawing) }[wanted];
  if (!holder) return undefined;
  const boxes = wanted === 'row' ? cellsOf(holder) : [holder];
  if (isBox(type, wanted === 'p', surface)) return boxes;
  const texts = boxes.flatMap(textsIn);
  return surface === 'cell' ? [...boxes, ...texts].filter((each) => !isParagraph(each)) : texts;
}

/** Whether the colour belongs to the box, or to the text in it. */
function isBox(type: ColorType, isParagraphScope: boolean, surface: Surface): boolean {
  if (type === 'text') return false;
  if (surface === 'cell') return true;
  return type !== 'highlight' && !(isParagraphScope && surface === 'shape');
}

/** Paragraphs and spans, but not those of a note, a comment or a shape that is anchored there. */
function textsIn(box: Element): Element[] {
  const texts = isParagraph(box) ? [box] : [];
  box.walk((node) => {
    if (!(node instanceof Element)) return true;
    if (isParagraph(node) || node.name === 'text:span') texts.push(node);
    return (
      box.name === 'draw:g' || !(isDrawing(node) || node.name === 'text:note' || node.name === 'office:annotation')
    );
  });
  return texts;
}

/** The tag's span. Text with no look of its own has none, so it gets one that reaches to the spans on either side. */
function spanAround(node: Node, paragraph: Element): Element {
  const own = node.closest((element) => element.name === 'text:span' || element === paragraph);
  if (own && own !== paragraph) return own;
  const holder = node.parent as Container;
  const hasSpan = (child: Node): boolean =>
    child instanceof Container && ((child as Element).name === 'text:span' || child.find('text:span') !== undefined);
  const edges = holder.children.flatMap((child, at) => (hasSpan(child) ? at : []));
  const { index } = node;
  const start = (edges.findLast((at) => at < index) ?? -1) + 1;
  return holder.wrap(start, edges.find((at) => at > index) ?? holder.children.length, new Element('text:span'));
}
