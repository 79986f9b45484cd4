// What a presentation says about its own slides, which would go on describing the template.
import { deflate } from '../../archive/entry.js';
import { kindOf } from '../../archive/relationships.js';
import type { Part } from '../../compiler/dialect.js';
import { computed } from '../../executor/binder.js';
import { serialize } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import type { PackageOutput } from '../ooxml/package-output.js';
import { readProperties } from '../ooxml/properties.js';
import { pptxDialect } from './dialect.js';
import { countSlides } from './slide-list.js';

/** PowerPoint copies titles and link addresses here, also of slides that a render drops, and does not need them back. */
export function readDeckProperties(template: OoxmlPackage): Part[] {
  const parts = readProperties(template);
  for (const name of template.related('', 'extended-properties', 'extendedProperties'))
    if (parts.every((part) => part.name !== name)) parts.push(template.read(name, 'document properties', pptxDialect));
  for (const part of parts) {
    for (const list of part.findAll('HeadingPairs', 'TitlesOfParts', 'HLinks')) list.remove();
    part.find('Slides')?.setChildren([computed(() => (run) => String(countSlides(run)))]);
  }
  return parts;
}

/** Returns what takes the template's thumbnail out of a result, and the outline view's list of slides. */
export function forgetTemplate(template: OoxmlPackage, showsTags: boolean): (output: PackageOutput) => void {
  const thumbnails = template.relationships('').filter((each) => showsTags && kindOf(each) === 'thumbnail');
  const views = template.related(template.main, 'viewProps').flatMap((name) => {
    const listed = template.relationships(name).filter((each) => kindOf(each) === 'slide');
    if (listed.length === 0) return [];
    const view = template.read(name, 'view', pptxDialect);
    view.find('p:sldLst')?.remove();
    return { name, listed, content: deflate(serialize(view)) };
  });
  return (output) => {
    for (const { id } of thumbnails) output.unrelate('', id);
    for (const { name, listed, content } of views) {
      output.put(name, content);
      for (const { id } of listed) output.unrelate(name, id);
    }
  };
}
