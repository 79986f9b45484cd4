// Excel repairs a file in which one of these attributes is longer than it allows.

import { tagsIn } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { decodeXml, escapeAttribute } from '../../markup/escape.js';
import type { Element } from '../../markup/tree.js';

const LONGEST = { prompt: 255, error: 255, promptTitle: 32, errorTitle: 32, tooltip: 255, location: 2084 };

/** Cuts what tags print in the attributes of a validation or a link. */
export function cutTexts(element: Element): void {
  for (const [name, longest] of Object.entries(LONGEST)) {
    const attribute = element.attribute(name);
    if (!attribute || tagsIn(attribute).length === 0) continue;
    const cut = new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => out.write(escapeAttribute(decodeXml(run.capture(step)).slice(0, longest)));
    }, attribute.setChildren([]));
    attribute.setChildren([cut]);
  }
}
