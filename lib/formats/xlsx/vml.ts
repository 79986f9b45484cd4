// The drawing in the older markup, which holds the boxes of comments and the shapes of form controls.
import { Part } from '../../compiler/dialect.js';
import { type Element, serialize } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { LAST_COLUMN, LAST_ROW } from '../sheets/address.js';
import { following } from '../sheets/cursor.js';
import { xlsxDialect } from './dialect.js';
import { relationshipsOf, SideFile, splitAt, takeOver } from './files.js';

export const localName = ({ name }: Element): string => name.slice(name.indexOf(':') + 1);

export const childOf = (parent: Element | undefined, name: string): Element | undefined =>
  parent?.elements().find((each) => localName(each) === name);

/** A shape's anchor is column, offset, row and offset, for two corners. They count from 0. */
export const anchorOf = (shape: Element): number[] =>
  childOf(childOf(shape, 'ClientData'), 'Anchor')
    ?.text.split(',')
    .map((each) => Math.floor(Number(each)) || 0) ?? [];

export function movedAnchor(anchor: readonly number[], down: number, right: number): string {
  const moved = anchor.map((each, at) => {
    if (at % 2 === 1) return each;
    return Math.max(0, at % 4 === 0 ? Math.min(LAST_COLUMN - 1, each + right) : Math.min(LAST_ROW - 1, each + down));
  });
  return moved.join(', ');
}

export interface Vml {
  file: SideFile;
  /** Each is written by its comment. */
  boxes: Element[];
  /** Each is written once in each copy of the sheet. */
  controls: Element[];
}

export function readVml(template: OoxmlPackage, part: string, root: Element): Vml | undefined {
  const mention = root.element('legacyDrawing');
  const relationship = relationshipsOf(template, part, 'vmlDrawing').find(({ id }) => id === mention?.get('r:id'));
  if (!mention || !relationship) return undefined;
  // Excel leaves the line breaks of VML open.
  const source = template.archive.text(relationship.target).replace(/<br>(?:<\/br>)?/g, '<br/>');
  const tree = parseXml(source, relationship.target, template.archive.limits);
  const [holder] = tree.elements();
  if (!holder) return undefined;
  const kindOf = (shape: Element): string | undefined => childOf(shape, 'ClientData')?.get('ObjectType');
  const shapes = holder.elements().filter(kindOf);
  holder.setChildren(holder.elements().filter((each) => !kindOf(each)));
  takeOver(template, part, [relationship]);

  const [file, markup] = [new SideFile(relationship, splitAt(tree, holder)), serialize(mention)];
  const controls = shapes.filter((shape) => kindOf(shape) !== 'Note');
  // Their text is not searched for tags, so they stay outside the sheet's tree.
  const apart = new Part(relationship.target, '', xlsxDialect, controls);
  mention.replaceWith(
    following((binder) => {
      const step = binder.nodes(apart.children);
      return (run, out) => {
        if (controls.length > 0) step(run, file.open(run));
        if (file.close(run)) out.write(markup);
      };
    }),
  );
  return { file, controls, boxes: shapes.filter((shape) => kindOf(shape) === 'Note') };
}
