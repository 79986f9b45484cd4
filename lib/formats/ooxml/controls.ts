// In DrawingML only some elements may be repeated or left out. A loop or block around any other would break the file.
import type { Compilation } from '../../compiler/compilation.js';
import { Part } from '../../compiler/dialect.js';
import { Cut, Repeat, type Tag, When } from '../../compiler/plan.js';
import { Container, Element, type Node } from '../../markup/tree.js';

type Control = Repeat | When | Cut;

/** Reports each such loop or block in a structured tree, but not in the parts inside it. Returns whether all is well. */
export function checkControls(
  root: Container,
  compilation: Compilation,
  mayVary: (element: Element) => boolean,
  advice: string,
): boolean {
  const isFixed = (node: Node): boolean =>
    node instanceof Element
      ? !mayVary(node)
      : node instanceof Part || (node instanceof Container && node.children.some(isFixed));
  let isSound = true;
  root.walk((node) => {
    const isControl = node instanceof Repeat || node instanceof When || node instanceof Cut;
    const tag = isControl && isFixed(node) ? tagOf(node) : undefined;
    if (tag) {
      compilation.error(tag.site, 'misplaced-loop', `this cannot end where it does. ${advice}`);
      isSound = false;
    }
    // What stands in a reference belongs to the part that it names.
    return !(node instanceof Part || (node instanceof Element && node.attribute('r:id')));
  });
  return isSound;
}

function tagOf(control: Control): Tag | undefined {
  if (control instanceof Repeat) return control.loops[0]?.section ?? control.loops[0]?.members[0];
  return (control instanceof When ? control.condition : control.conditions[0])?.tag;
}
