import { Tag } from '../../compiler/plan.js';
import { type Attribute, type Element, type Node, Raw, Text } from '../../markup/tree.js';

/** The tag that is all of an attribute's value. */
export function soleTag(attribute: Attribute | undefined): Tag | undefined {
  const shown = attribute?.children.filter((child) =>
    child instanceof Tag ? !child.silent : !(child instanceof Text) || child.text.trim(),
  );
  return shown?.length === 1 && shown[0] instanceof Tag ? shown[0] : undefined;
}

/** Adds a declaration after those that the element has, so that it wins. */
export function addStyle(element: Element, declaration: Node): void {
  const style = element.attribute('style');
  const before = style?.expanded ? style.setChildren([]) : style ? [new Raw(style.source)] : [];
  element.set('style', declaration);
  if (before.length > 0) element.attribute('style')?.prepend(...before, new Raw(';'));
}
