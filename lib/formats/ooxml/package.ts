import type { Archive } from '../../archive/archive.js';
import { ContentTypes } from '../../archive/content-types.js';
import { kindOf, type Relationship, readRelationships, relationshipsName } from '../../archive/relationships.js';
import { type Dialect, Part } from '../../compiler/dialect.js';
import { normalizePrefixes } from '../../markup/namespaces.js';
import { OOXML_PREFIXES } from './namespaces.js';

/** An opening brace or angle in text or in an attribute. GUIDs in braces, which every part has, do not count. */
const MAY_OPEN_TAG = /\{(?![0-9A-F]{8}-)|&lt;|%7B|%3C|%257B|&#/i;

/** A DOCX, XLSX or PPTX template: its parts, and how they relate. */
export class OoxmlPackage {
  readonly contentTypes: ContentTypes;
  /** For each part, the ids of its relationships that a render keeps only if it writes them. */
  readonly conditional = new Map<string, Set<string>>();
  private readonly known = new Map<string, Relationship[]>();
  private readonly byId = new Map<string, Map<string, Relationship>>();

  constructor(readonly archive: Archive) {
    this.contentTypes = new ContentTypes(archive);
  }

  get main(): string {
    return this.relationships('').find((each) => kindOf(each) === 'officeDocument')?.target ?? '';
  }

  /** Those of the package itself belong to ''. */
  relationships(part: string): readonly Relationship[] {
    const known = this.known.get(part);
    if (known) return known;
    // Renders also ask about the parts that they add, whose names would pile up here.
    if (!this.archive.has(relationshipsName(part))) return [];
    const read = readRelationships(this.archive, part);
    this.known.set(part, read);
    return read;
  }

  relationship(part: string, id: string): Relationship | undefined {
    if (!this.byId.has(part)) this.byId.set(part, new Map(this.relationships(part).map((each) => [each.id, each])));
    return this.byId.get(part)?.get(id);
  }

  /** The parts that this one points at with relationships of these kinds, such as `header`. */
  related(part: string, ...kinds: string[]): string[] {
    const found = this.relationships(part).filter((each) => !each.external && kinds.includes(kindOf(each)));
    return [...new Set(found.map((each) => each.target))].filter((target) => this.archive.has(target));
  }

  /** A new tree of the part, with the usual prefixes whichever ones the file has. */
  read(name: string, place: string, dialect: Dialect): Part {
    const root = this.archive.xml(name);
    normalizePrefixes(root, OOXML_PREFIXES);
    return new Part(name, place, dialect, root.children);
  }

  /** False if the part, with its links, surely holds no tag, and so need not be parsed. */
  mayHoldTags(name: string): boolean {
    const links = this.relationships(name).filter((each) => each.external);
    return (
      MAY_OPEN_TAG.test(this.archive.text(name)) ||
      links.some((link) => /[{<]|%(?:25)?(?:7B|3C)|\bd\./i.test(link.target))
    );
  }
}
