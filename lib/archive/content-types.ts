import { escapeAttribute } from '../markup/escape.js';
import type { Archive } from './archive.js';
import { keyOfName } from './names.js';
import { XML_DECLARATION } from './relationships.js';

export const CONTENT_TYPES = '[Content_Types].xml';
const NAMESPACE = 'http://schemas.openxmlformats.org/package/2006/content-types';
const RELATIONSHIPS = 'application/vnd.openxmlformats-package.relationships+xml';

const extensionOf = (part: string): string => part.slice(part.lastIndexOf('.') + 1).toLowerCase();

/** The media type of each part of an OOXML package. */
export class ContentTypes {
  private readonly defaults = new Map<string, string>([['rels', RELATIONSHIPS]]);
  private readonly overrides = new Map<string, string>();

  constructor(archive: Archive) {
    for (const element of archive.xml(CONTENT_TYPES).elements()[0]?.elements() ?? []) {
      const type = element.get('ContentType') ?? '';
      const part = element.get('PartName');
      if (part) this.overrides.set(keyOfName(part.slice(1)), type);
      else this.defaults.set((element.get('Extension') ?? '').toLowerCase(), type);
    }
  }

  of(part: string): string | undefined {
    return this.overrides.get(keyOfName(part)) ?? this.defaults.get(extensionOf(part));
  }

  /** The list for a package with these parts. `added` gives the types of those that the template lacked. */
  write(parts: Iterable<string>, added: ReadonlyMap<string, string>): string {
    const defaults = new Map(this.defaults);
    let overrides = '';
    for (const part of parts) {
      const type = added.get(part) ?? this.of(part);
      const extension = extensionOf(part);
      if (type === undefined || part === CONTENT_TYPES) continue;
      if (!defaults.has(extension) && type.startsWith('image/')) defaults.set(extension, type);
      if (defaults.get(extension) === type) continue;
      const name = escapeAttribute(part.replaceAll(' ', '%20'));
      overrides += `<Override PartName="/${name}" ContentType="${escapeAttribute(type)}"/>`;
    }
    const byExtension = [...defaults].map(
      ([extension, type]) =>
        `<Default Extension="${escapeAttribute(extension)}" ContentType="${escapeAttribute(type)}"/>`,
    );
    return `${XML_DECLARATION}<Types xmlns="${NAMESPACE}">${byExtension.join('')}${overrides}</Types>`;
  }
}
