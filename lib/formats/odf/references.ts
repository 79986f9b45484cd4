import { controlsOf } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { decodePercents } from '../../markup/escape.js';
import { type Attribute, Element } from '../../markup/tree.js';
import { foldersOf } from './manifest.js';
import { OdfOutput } from './output.js';
import type { OdfTemplate } from './template.js';

/** The name in the package of what an address such as `./Object 1` points at, without a closing slash. */
export function packageName(address: string): string {
  return decodePercents(address.replace(/^#?(?:\.\/)?|\/$/g, ''));
}

/**
 * Call it before the template is structured, and call what it returns afterwards. A picture or an object whose
 * references were all removed, replaced or hidden then leaves the result.
 */
export function watchReferences(template: OdfTemplate): () => void {
  const names = new Set(template.manifest?.entries.flatMap(({ name }) => [name, ...foldersOf(name)]));
  const references = (): [Attribute, string][] => {
    const found: [Attribute, string][] = [];
    for (const file of template.files) {
      file.walk((node) => {
        const attribute =
          node instanceof Element && (node.attribute('xlink:href') ?? node.attribute('form:image-data'));
        if (!attribute || attribute.expanded) return;
        const name = packageName(attribute.value);
        const target = [name, `${name}/`].find((each) => names.has(each));
        if (target) found.push([attribute, target]);
      });
    }
    return found;
  };
  const { conditional } = template;
  for (const [, target] of references()) conditional.add(target);
  return () => {
    const live = references();
    for (const [attribute, target] of live) if (isCertain(attribute)) conditional.delete(target);
    for (const [attribute, target] of live) {
      if (!conditional.has(target)) continue;
      const keep = new Dynamic(() => (run, out) => {
        OdfOutput.of(run).keep(target);
        out.write(attribute.source);
      });
      attribute.setChildren([keep]);
    }
  };
}

const isCertain = (attribute: Attribute): boolean =>
  controlsOf(attribute).length === 0 && !attribute.ancestors().some((each) => each instanceof Dynamic);
