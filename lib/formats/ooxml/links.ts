// A link's address is stored apart from the link, as a relationship.
import { kindOf } from '../../archive/relationships.js';
import type { Compilation } from '../../compiler/compilation.js';
import type { Part } from '../../compiler/dialect.js';
import { tagsIn } from '../../compiler/plan.js';
import type { Run } from '../../executor/run.js';
import { type Attribute, type Element, Text } from '../../markup/tree.js';
import { addressWithTags, claimLink } from '../features/links.js';
import { ownElements } from './copies.js';
import type { OoxmlPackage } from './package.js';
import { PackageOutput } from './package-output.js';

/** The type of a relationship such as `image`, strict or transitional as the template is. */
export function relationshipType(template: OoxmlPackage, kind: string): string {
  const main = template.relationships('').find((each) => kindOf(each) === 'officeDocument');
  return (main?.type ?? '').replace(/officeDocument$/, kind);
}

/** Relates a checked address to the part, and returns the id. */
export function relateLink(run: Run, part: string, address: string): string {
  const output = PackageOutput.of(run);
  return output.relate(part, relationshipType(output.template, 'hyperlink'), address, true);
}

/**
 * Moves each address that holds tags into its link's `r:id`, where the tags are found and take part in loops. Call it
 * before `findTags`, and call what it returns once the part is structured. It leaves parts inside this one alone.
 */
export function openLinks(template: OoxmlPackage, part: Part): (compilation: Compilation) => void {
  const ids = (): Attribute[] => ownElements(part).flatMap((element) => element.attribute('r:id') ?? []);
  const addresses = new Map<string, string>();
  for (const { value: id } of ids()) {
    const link = template.relationship(part.name, id);
    const address = link && kindOf(link) === 'hyperlink' ? addressWithTags(link.target) : undefined;
    if (address !== undefined) addresses.set(id, address);
  }
  if (addresses.size === 0) return () => {};
  const references = (): Attribute[] => ids().filter(({ value }) => addresses.has(value));
  for (const attribute of references()) attribute.setChildren([new Text(addresses.get(attribute.value) as string)]);
  return (compilation) => {
    for (const attribute of references()) {
      if (tagsIn(attribute).length === 0) (attribute.parent as Element).set('r:id', attribute.value);
      else claimLink(attribute, compilation, (address, run, name) => relateLink(run, name || part.name, address));
    }
  };
}
