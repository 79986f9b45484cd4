// The keys that a template reads from a row, and how headers are matched to them.
import { suggestion } from '../../problems/nearest.js';
import { PlatenError } from '../../problems/problem.js';

export interface Field {
  /** The path with dots, such as `address.city`. */
  key: string;
  path: string[];
  kind: 'text' | 'number' | 'date' | 'boolean' | 'list';
  /** The template prints it without first testing for it. */
  required: boolean;
}

type Bag = Record<string, unknown>;

export function isBag(value: unknown): value is Bag {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function fieldsOf(schemas: unknown[]): Field[] {
  const fields = new Map<string, Field>();
  const visit = (schema: unknown, path: string[], required: boolean): void => {
    if (!isBag(schema)) return;
    const children = isBag(schema.properties) ? Object.entries(schema.properties) : [];
    const needed = Array.isArray(schema.required) ? schema.required : [];
    for (const [name, child] of children) visit(child, [...path, name], required && needed.includes(name));
    const key = path.join('.');
    if (path.length === 0 || children.length > 0) return;
    const earlier = fields.get(key);
    const kind = earlier && earlier.kind !== 'text' ? earlier.kind : kindOf(schema);
    fields.set(key, { key, path, kind, required: required || earlier?.required === true });
  };
  for (const schema of schemas) visit(schema, [], true);
  return [...fields.values()];
}

function kindOf(schema: Bag): Field['kind'] {
  // JSON Schema has no format for "a day or a moment", so `inspect` says it in words.
  if (/^date(-time)?$/.test(String(schema.format)) || /^A date\b/.test(String(schema.description))) return 'date';
  const types = [schema.type].flat().filter((type) => type !== 'null');
  if (types.includes('array')) return 'list';
  if (types.length > 2) return 'text';
  if (types[0] === 'number' || types[0] === 'integer') return 'number';
  return types[0] === 'boolean' ? 'boolean' : 'text';
}

/** A name without its case, accents, spaces and punctuation. */
export function loose(name: string): string {
  const plain = name.normalize('NFKD').toLowerCase();
  return plain.replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, '') || name.trim();
}

/** For each header, the fields that it fills. */
export function matchHeaders(headers: string[], fields: Field[], chosen: Record<string, string> = {}): Field[][] {
  const matches = headers.map((): Field[] => []);
  const looseHeaders = headers.map(loose);
  for (const field of fields) {
    const name = wantedHeader(field, chosen);
    const looseName = loose(name);
    let found = headers.flatMap((header, index) => (header === name ? [index] : []));
    if (found.length === 0) found = looseHeaders.flatMap((header, index) => (header === looseName ? [index] : []));
    if (found.length > 1) {
      const names = found.map((index) => `"${headers[index]}" (column ${index + 1})`).join(' and ');
      throw new PlatenError({ code: 'ambiguous-column', message: `${names} both match d.${field.key}. Rename one.` });
    }
    if (found[0] !== undefined) matches[found[0]]?.push(field);
  }
  return matches;
}

export function wantedHeader(field: Field, chosen: Record<string, string> = {}): string {
  return (Object.hasOwn(chosen, field.key) ? chosen[field.key] : undefined) ?? field.key;
}

export function checkChosenKeys(chosen: Record<string, string>, fields: Field[]): void {
  const keys = fields.map((field) => field.key);
  const unknown = Object.keys(chosen).find((key) => !keys.includes(key));
  if (unknown === undefined) return;
  throw new PlatenError({
    code: 'invalid-option',
    message: `A column was chosen for "${unknown}", but the template does not read d.${unknown}.${suggestion(unknown, keys)}`,
  });
}

export function valueAt(data: unknown, path: string[]): unknown {
  let value = data;
  for (const name of path) value = isBag(value) && Object.hasOwn(value, name) ? value[name] : undefined;
  return value;
}

/** Writes own properties only, so that a header such as `__proto__` is a key like any other. */
export function setValue(data: Bag, path: string[], value: unknown): void {
  const [name = '', ...rest] = path;
  let own = value;
  if (rest.length > 0) {
    const inner = valueAt(data, [name]);
    own = isBag(inner) ? inner : {};
    setValue(own as Bag, rest, value);
  }
  if (name !== '__proto__') data[name] = own;
  else Object.defineProperty(data, name, { value: own, enumerable: true, writable: true, configurable: true });
}
