import type { Node } from '../../../markup/tree.js';
import { isDrawing } from '../elements.js';
import type { StyleSheet } from '../styles/sheet.js';
import type { OdfTemplate } from '../template.js';

/**
 * What a text stands on, which decides what it may hold. A `page` of a text document holds anything. A `shape`, like a
 * slide or a comment, holds paragraphs and lists. A spreadsheet's `cell` holds paragraphs.
 */
export type Surface = 'page' | 'shape' | 'cell';

export function surfaceOf(node: Node, template: OdfTemplate, sheet: StyleSheet): Surface {
  const holder = node.closest((element) => isDrawing(element) || element.name === 'office:annotation');
  if (template.hasPages) return 'shape';
  if (!holder) return template.kind === 'text' ? 'page' : 'cell';
  // LibreOffice takes a text box for a frame of the page only if its style has a parent.
  const style = holder.get('draw:style-name');
  // A drawn shape holds such a frame, as Writer's "Add Text Box" makes it, if that parent is `Frame`.
  const isFrame =
    holder.name === 'draw:custom-shape'
      ? sheet.properties('graphic', style)['style:style']?.['style:parent-style-name'] === 'Frame'
      : holder.element('draw:text-box') && sheet.isNamed('graphic', style);
  return isFrame && template.kind === 'text' ? 'page' : 'shape';
}
