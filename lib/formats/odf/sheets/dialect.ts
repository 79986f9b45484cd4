import type { Dialect, Escaper } from '../../../compiler/dialect.js';
import type { Tag } from '../../../compiler/plan.js';
import { escapeAttribute, escapeText } from '../../../markup/escape.js';
import { Element, type Node } from '../../../markup/tree.js';
import { isInAttribute } from '../../attributes.js';
import { GRID_TARGETS } from '../../sheets/book.js';
import { QUOTED } from '../../sheets/formula.js';
import { around, Cell, describeCell, Sheet } from '../../sheets/grid.js';
import { odfDialect } from '../dialect.js';
import { isDescription, isDrawing, isParagraph } from '../elements.js';
import { escapeSpaced } from '../spaces.js';

/** A line of a cell is a paragraph, so a line end closes the spans around it and opens them again. */
export function linesEscaper(spans: readonly Element[] = []): Escaper {
  const opening = spans.map((span) => {
    const style = span.get('text:style-name');
    return style ? `<text:span text:style-name="${escapeAttribute(style)}">` : '<text:span>';
  });
  const lineBreak = `${'</text:span>'.repeat(spans.length)}</text:p><text:p>${opening.join('')}`;
  return (text) =>
    /[\n\r]/.test(text)
      ? text
          .split(/\r\n|[\n\r]/)
          .map(escapeSpaced)
          .join(lineBreak)
      : escapeSpaced(text);
}

function escaperFor(tag: Tag): Escaper {
  const elements = tag.ancestors().filter((each) => each instanceof Element);
  if (elements[0]?.name === QUOTED) return escapeText;
  const depth = elements.findIndex(({ name }) => name !== 'text:span');
  const isCellText = elements[depth]?.name === 'text:p' && elements[depth + 1] instanceof Cell && !isInAttribute(tag);
  return isCellText ? linesEscaper(elements.slice(0, depth).reverse()) : odfDialect.escaperFor(tag);
}

function describe(node: Node): string | undefined {
  const sheet = around(node, Sheet);
  if (!sheet) return odfDialect.describe?.(node);
  const cell = describeCell(node);
  let place = cell ?? (node.closest(isParagraph) ? undefined : 'name');
  if (node.closest('office:annotation')) place = `comment on ${cell}`;
  else if (node.closest(isDescription)) place = 'alternative text';
  else if (node.closest(isDrawing)) place = 'text box';
  return [`sheet ${sheet.title}`, place].filter(Boolean).join(', ');
}

const { row: _row, slide: _slide, ...targets } = odfDialect.targets;

export const spreadsheetDialect: Dialect = {
  ...odfDialect,
  roleOf: (element) => (element.name === QUOTED ? 'object' : odfDialect.roleOf(element)),
  holdsText: (element) => element.name === QUOTED || odfDialect.holdsText(element),
  attributeUse: (attribute) =>
    attribute.name === 'table:name' && attribute.parent instanceof Sheet ? 'text' : odfDialect.attributeUse(attribute),
  escaperFor,
  targets,
  customTargets: GRID_TARGETS,
  hasFixedCells: true,
  describe,
};
