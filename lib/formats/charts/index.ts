// Native charts in DOCX and PPTX. A chart is compiled inside its frame, so it reads the loops around that place.
import { kindOf } from '../../archive/relationships.js';
import type { Compilation } from '../../compiler/compilation.js';
import { Part } from '../../compiler/dialect.js';
import { copyRepeatedParts, plainReferences } from '../ooxml/copies.js';
import type { OoxmlPackage } from '../ooxml/package.js';

const KINDS = ['chart', 'chartEx'];

export const hasCharts = (template: OoxmlPackage, part: string): boolean => template.related(part, ...KINDS).length > 0;

/**
 * Call it before the tags are found. Call what it returns once the part is structured, before its references are
 * settled. Parts inside this one are included, and repeated charts with no tag get their own copies too.
 */
export async function nestCharts(template: OoxmlPackage, root: Part): Promise<(compilation: Compilation) => void> {
  const parts = [root];
  root.walk((node) => (node instanceof Part ? parts.push(node) : true));
  const settles: ((compilation: Compilation) => void)[] = [];
  for (const part of parts.filter(({ name }) => hasCharts(template, name))) {
    const { nestChart } = await import('./chart.js');
    for (const [reference, relationship] of plainReferences(template, part)) {
      if (!KINDS.includes(kindOf(relationship)) || !template.archive.has(relationship.target)) continue;
      const settle = await nestChart(template, part, reference, relationship);
      if (settle) settles.push((compilation) => (reference.isWithin(root) ? settle(compilation) : undefined));
    }
  }
  return (compilation) => {
    for (const settle of settles) settle(compilation);
    for (const part of parts) if (part.isWithin(root)) copyRepeatedParts(template, part);
  };
}
