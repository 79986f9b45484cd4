import { partOf, type Requirement } from '../compiler/dialect.js';
import { Cut, Repeat, When } from '../compiler/plan.js';
import { roleOf } from '../compiler/shape.js';
import { Container, Element } from '../markup/tree.js';

export interface Outlook {
  requirement: Requirement;
  /** Whether it is met, or undefined if that depends on the data. */
  isMet: boolean | undefined;
  /** The elements that decide it, and whether each meets or undoes it. */
  deciders: Map<Element, boolean>;
}

/** What can be known without data about an element that may not be left empty. */
export function outlookOf(element: Element): Outlook | undefined {
  const requirement = partOf(element).dialect.requirementOf?.(element);
  if (!requirement) return undefined;
  const outlook: Outlook = { requirement, isMet: false, deciders: new Map() };
  const look = (container: Container, isCertain: boolean): void => {
    for (const child of container.children) {
      if (!(child instanceof Element)) {
        const isControl = child instanceof Repeat || child instanceof When || child instanceof Cut;
        if (child instanceof Container) look(child, isCertain && !isControl);
        continue;
      }
      const meets = requirement.metBy(child);
      if (meets || requirement.undoneBy?.(child)) {
        outlook.deciders.set(child, meets);
        if (outlook.isMet !== meets) outlook.isMet = isCertain && !mayVanish(child) ? meets : undefined;
      } else if (roleOf(child) === undefined) look(child, isCertain && !mayVanish(child));
    }
  };
  look(element, true);
  return outlook;
}

function mayVanish(element: Element): boolean {
  const requirement = partOf(element).dialect.requirementOf?.(element);
  return !!requirement && !requirement.filler && outlookOf(element)?.isMet === undefined;
}
