// SmartArt in a document or a sheet, where only the text of its shapes can change.
import type { Compilation } from '../../compiler/compilation.js';
import type { Dialect, Part } from '../../compiler/dialect.js';
import { escapeText } from '../../markup/escape.js';
import { named, rolesOf } from '../roles.js';
import { checkControls } from './controls.js';
import { nestDiagrams } from './diagrams.js';
import type { OoxmlPackage } from './package.js';

const ROLES = rolesOf({
  paragraph: 'a:p',
  run: 'a:r a:t',
  break: 'a:br',
  object: 'dgm:pt dsp:sp a:fld',
  properties: 'a:pPr a:rPr a:endParaRPr a:bodyPr a:lstStyle',
});
const isParagraph = named('a:p');
const isTextBody = named('dgm:t dsp:txBody');
const mayVary = named('a:p a:r a:br a:fld');
const ADVICE = 'In SmartArt, put both ends in one shape.';

/** Call it before the tags are found, and call what it returns once the part is structured. */
export function nestSmartArt(template: OoxmlPackage, host: Part): (compilation: Compilation) => void {
  const dialect: Dialect = {
    roleOf: ({ name }) => ROLES.get(name),
    holdsText: named('a:t'),
    attributeUse: () => undefined,
    escaperFor: () => escapeText,
    targets: { ...host.dialect.targets, p: isParagraph },
    requirementOf: (element) => (isTextBody(element) ? { metBy: isParagraph, filler: '<a:p/>' } : undefined),
  };
  const parts = nestDiagrams(template, host, dialect);
  return (compilation) => {
    for (const part of parts) if (part.isWithin(host)) checkControls(part, compilation, mayVary, ADVICE);
  };
}
