// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML forbids
const FORBIDDEN = /[\x00-\x08\x0B\x0C\x0E-\x1F\uD800-\uDFFF\uFFFE\uFFFF]/gu;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a quick test for text that needs any work
const NEEDS_WORK = /[\x00-\x1F&<>"'\uD800-\uDFFF\uFFFE\uFFFF]/;

const REFERENCES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

const reference = (character: string): string => REFERENCES[character] ?? character;

/** Drops the characters that XML forbids. The `u` flag lets whole surrogate pairs through. */
export function dropForbidden(text: string): string {
  return text.replace(FORBIDDEN, '');
}

export function escapeText(text: string): string {
  return NEEDS_WORK.test(text) ? dropForbidden(text).replace(/[&<>]/g, reference) : text;
}

/** For either kind of quote. Line ends become references, since a parser turns raw ones into spaces. */
export function escapeAttribute(text: string): string {
  return NEEDS_WORK.test(text) ? dropForbidden(text).replace(/[&<>"'\t\n\r]/g, reference) : text;
}

export const ENTITY = /&(?:#x[0-9a-fA-F]+|#\d+|[A-Za-z][\w.-]*);/g;

const PREDEFINED: ReadonlyMap<string, string> = new Map([
  ['&amp;', '&'],
  ['&lt;', '<'],
  ['&gt;', '>'],
  ['&quot;', '"'],
  ['&apos;', "'"],
]);

/** Reads one reference. An entity that a DTD declares is never expanded. */
export function decodeXmlEntity(entity: string): string {
  if (entity[1] !== '#') return PREDEFINED.get(entity) ?? entity;
  const code = entity[2] === 'x' ? Number.parseInt(entity.slice(3), 16) : Number.parseInt(entity.slice(2), 10);
  return code <= 0x10ffff ? String.fromCodePoint(code) : entity;
}

export function decodeXml(source: string): string {
  return source.includes('&') ? source.replace(ENTITY, decodeXmlEntity) : source;
}

/** Unlike `decodeURIComponent`, it leaves a lone `%` and never throws. */
export function decodePercents(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/(?:%[\da-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString());
}
