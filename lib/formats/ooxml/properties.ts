import type { Dialect, Part } from '../../compiler/dialect.js';
import { escapeText } from '../../markup/escape.js';
import type { OoxmlPackage } from './package.js';

const propertiesDialect: Dialect = {
  // Each property is a text of its own.
  roleOf: (element) => (element.elements().length === 0 ? 'cell' : undefined),
  holdsText: () => true,
  attributeUse: () => undefined,
  escaperFor: () => escapeText,
  targets: {},
};

/** The parts with the title, the author and custom properties, if they may hold tags. */
export function readProperties(template: OoxmlPackage): Part[] {
  return template
    .related(
      '',
      'core-properties',
      'extended-properties',
      'extendedProperties',
      'custom-properties',
      'customProperties',
    )
    .filter((name) => template.mayHoldTags(name))
    .map((name) => template.read(name, 'document properties', propertiesDialect));
}
