// Word does not open a file in which one of these attributes is longer than it allows.
import { type Tag, tagsIn } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { decodeXml, escapeAttribute } from '../../markup/escape.js';
import { Attribute, type Container, type Element } from '../../markup/tree.js';

const LONGEST: ReadonlyMap<string, number> = new Map([
  ['w:hyperlink w:tooltip', 260],
  ['w:hyperlink w:anchor', 255],
  ['w:alias w:val', 64],
  ['w:tag w:val', 64],
  ['w:default w:val', 255],
  ['w:helpText w:val', 255],
  ['w:statusText w:val', 140],
]);

/** Cuts what tags print there. Call it once the features have taken their tags. */
export function keepAttributesShort(part: Container): void {
  for (const tag of tagsIn(part)) {
    const attribute = tag.parent;
    if (tag.silent || !(attribute instanceof Attribute)) continue;
    const longest = LONGEST.get(`${(attribute.parent as Element).name} ${attribute.name}`);
    if (longest) attribute.wrap(0, attribute.children.length, shortened(tag, longest));
  }
}

function shortened({ site }: Tag, longest: number): Dynamic {
  return new Dynamic((binder, children) => {
    const step = binder.nodes(children);
    return (run, out) => {
      const text = decodeXml(run.capture(step));
      if (text.length > longest)
        run.warn(site, 'text-overflow', `Word takes ${longest} characters here, so the rest is cut off.`);
      out.write(escapeAttribute(text.slice(0, longest)));
    };
  });
}
