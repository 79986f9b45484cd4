import type { Part } from '../../compiler/dialect.js';
import { controlsOf } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import type { Attribute } from '../../markup/tree.js';
import { ownElements } from './copies.js';
import type { OoxmlPackage } from './package.js';
import { PackageOutput } from './package-output.js';

/** The attributes that name a relationship, leaving out those of parts inside this one. */
function referencesIn(part: Part): Attribute[] {
  // A header stays in the package even when its section goes.
  return ownElements(part)
    .filter(({ name }) => !/^w:(?:header|footer)Reference$/.test(name))
    .flatMap(({ attributes }) => attributes.filter(({ name }) => name.startsWith('r:') || name === 'o:relid'));
}

/**
 * Call it before the part is structured, and call what it returns afterwards. A relationship whose references were
 * all removed, replaced or hidden then leaves the result, and so do the parts that only it led to.
 */
export function watchReferences(template: OoxmlPackage, part: Part): () => void {
  const before = new Set(referencesIn(part).map((attribute) => attribute.value));
  return () => {
    const live = referencesIn(part).filter((attribute) => !attribute.expanded);
    for (const attribute of live) if (controlsOf(attribute).length === 0) before.delete(attribute.value);
    const relationships = [...before].flatMap((id) => template.relationship(part.name, id) ?? []);
    if (relationships.length === 0) return;
    const conditional = template.conditional.get(part.name) ?? new Set();
    template.conditional.set(part.name, conditional);
    const byId = new Map(relationships.map((each) => [each.id, each]));
    for (const id of byId.keys()) conditional.add(id);
    for (const attribute of live) {
      const relationship = byId.get(attribute.value);
      if (!relationship) continue;
      const keep = new Dynamic(() => (run, out) => {
        PackageOutput.of(run).keep(out.name ?? part.name, relationship);
        out.write(attribute.source);
      });
      attribute.setChildren([keep]);
    }
  };
}
