import type { Prefixes } from '../../markup/namespaces.js';
import type { Element } from '../../markup/tree.js';

const oasis = (name: string): string => `urn:oasis:names:tc:opendocument:xmlns:${name}:1.0`;

const NAMESPACES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    'office style text table chart form meta presentation dr3d manifest'.split(' ').map((name) => [name, oasis(name)]),
  ),
  draw: oasis('drawing'),
  number: oasis('datastyle'),
  anim: oasis('animation'),
  fo: oasis('xsl-fo-compatible'),
  svg: oasis('svg-compatible'),
  smil: oasis('smil-compatible'),
  xlink: 'http://www.w3.org/1999/xlink',
  dc: 'http://purl.org/dc/elements/1.1/',
  loext: 'urn:org:documentfoundation:names:experimental:office:xmlns:loext:1.0',
  calcext: 'urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0',
  field: 'urn:openoffice:names:experimental:ooo-ms-interop:xmlns:field:1.0',
};

export const ODF_PREFIXES: Prefixes = new Map(Object.entries(NAMESPACES).map(([prefix, uri]) => [uri, prefix]));

/** Declares on a file's root those of these prefixes that it lacks, for markup that a render adds. */
export function declarePrefixes(root: Element, ...prefixes: string[]): void {
  for (const prefix of prefixes) {
    if (!root.attribute(`xmlns:${prefix}`)) root.set(`xmlns:${prefix}`, NAMESPACES[prefix] as string);
  }
}
