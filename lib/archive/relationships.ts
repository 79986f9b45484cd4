import { posix } from 'node:path';
import { escapeAttribute } from '../markup/escape.js';
import type { Archive } from './archive.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const NAMESPACE = 'http://schemas.openxmlformats.org/package/2006/relationships';

export interface Relationship {
  id: string;
  type: string;
  /** The name of a part, from the package's root, or an outside address. */
  target: string;
  external: boolean;
}

/** The last word of a type, such as `image`, which the strict and the transitional form share. */
export function kindOf(relationship: Relationship): string {
  return relationship.type.slice(relationship.type.lastIndexOf('/') + 1);
}

/** The package's own relationships belong to the part named ''. */
export function relationshipsName(part: string): string {
  const cut = part.lastIndexOf('/') + 1;
  return `${part.slice(0, cut)}_rels/${part.slice(cut)}.rels`;
}

export function readRelationships(archive: Archive, part: string): Relationship[] {
  const name = relationshipsName(part);
  if (!archive.entry(name)?.packed.size) return [];
  return (archive.xml(name).elements()[0]?.elements() ?? []).map((element) => {
    const target = element.get('Target') ?? '';
    const external = element.get('TargetMode') === 'External' || target.startsWith('#');
    const [id = '', type = ''] = [element.get('Id'), element.get('Type')];
    return { id, type, target: external ? target : resolve(archive, part, target), external };
  });
}

function resolve(archive: Archive, part: string, target: string): string {
  const name = posix.resolve('/', posix.dirname(part), target.replaceAll('\\', '/')).slice(1);
  return archive.entry(name)?.name ?? name;
}

export function writeRelationships(part: string, relationships: Iterable<Relationship>): string {
  const folder = posix.dirname(`/${part || '.'}`);
  let xml = `${XML_DECLARATION}<Relationships xmlns="${NAMESPACE}">`;
  for (const { id, type, target, external } of relationships) {
    const address = external ? target : posix.relative(folder, `/${target}`).replaceAll(' ', '%20');
    const mode = external && !target.startsWith('#') ? ' TargetMode="External"' : '';
    xml += `<Relationship Id="${escapeAttribute(id)}" Type="${escapeAttribute(type)}" Target="${escapeAttribute(address)}"${mode}/>`;
  }
  return `${xml}</Relationships>`;
}
