// SmartArt keeps its text twice: in its data, and in a drawing of it that the data names.
import { kindOf } from '../../archive/relationships.js';
import type { Dialect, Part } from '../../compiler/dialect.js';
import { computed } from '../../executor/binder.js';
import type { Element } from '../../markup/tree.js';
import { Copies, plainReferences } from './copies.js';
import type { OoxmlPackage } from './package.js';

/** Puts both inside the element that names them, if `isRead` says so of the data. Returns their parts. */
export function nestDiagrams(
  template: OoxmlPackage,
  host: Part,
  dialect: Dialect,
  isRead = (data: string): boolean => template.mayHoldTags(data),
): Part[] {
  if (template.related(host.name, 'diagramData').length === 0) return [];
  const parts: Part[] = [];
  const read = (name: string): Part => {
    const part = template.read(name, `${host.place}, SmartArt`, dialect);
    parts.push(part);
    return part;
  };
  for (const [reference, relationship] of plainReferences(template, host)) {
    const { target } = relationship;
    if (kindOf(relationship) !== 'diagramData' || !template.archive.has(target) || !isRead(target)) continue;
    const holder = reference.parent as Element;
    const [data, copies] = [read(target), new Copies(template, host.name, relationship)];
    reference.setChildren([copies.starter(true)]);
    const pointer = data.find('dsp:dataModelExt');
    const drawn = template.relationship(host.name, pointer?.get('relId') ?? '');
    if (drawn && template.archive.has(drawn.target)) {
      const drawings = new Copies(template, host.name, drawn);
      pointer?.set(
        'relId',
        computed(() => (run) => drawings.current(run).id),
      );
      holder.append(drawings.starter(false));
      holder.append(drawings.writer(read(drawn.target)));
    }
    holder.append(copies.writer(data));
  }
  return parts;
}
