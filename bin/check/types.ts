// TypeScript for the JSON Schema that `inspect` gives.
import { parse } from 'node:path';

export interface Schema {
  type?: string | string[];
  format?: string;
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  anyOf?: Schema[];
}

/** A tag that only prints or tests its value takes a list too, and one for a picture or a chart takes an object. */
const VALUE = 'type Value = string | number | boolean | null | object;';

const SCALARS: ReadonlyMap<string, string> = new Map([
  ['string', 'string'],
  ['number', 'number'],
  ['integer', 'number'],
  ['boolean', 'boolean'],
  ['null', 'null'],
]);

/** A declaration named after the template: `invoice-2024.docx` gives `Invoice2024Data`. */
export function typesOf(schema: Schema, templatePath: string): string {
  const words = parse(templatePath).name.match(/[\p{L}\d]+/gu) ?? [];
  const stem = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  const name = `${/^\p{L}/u.test(stem) ? '' : 'Template'}${stem}Data`;
  const alternatives = alternativesOf(schema, '');
  const body = alternatives.join(' | ');
  const isInterface = alternatives.length === 1 && body.startsWith('{') && body.endsWith('}');
  const declaration = isInterface ? `export interface ${name} ${body}\n` : `export type ${name} = ${body};\n`;
  return /\bValue(?:;|\[|>)/.test(declaration) ? `${declaration}\n${VALUE}\n` : declaration;
}

function alternativesOf(schema: Schema, indent: string): string[] {
  if (schema.anyOf) return [...new Set(schema.anyOf.flatMap((each) => alternativesOf(each, indent)))];
  const implied = schema.properties ? 'object' : schema.items ? 'array' : [];
  const types = [schema.type ?? implied].flat().map((type) => {
    if (type === 'object') return objectType(schema, indent);
    if (type !== 'array') return SCALARS.get(type) ?? 'unknown';
    const items = alternativesOf(schema.items ?? {}, indent);
    return items.length > 1 ? `(${items.join(' | ')})[]` : `${items[0]}[]`;
  });
  if (types.includes('string') && schema.format?.startsWith('date')) types.push('Date');
  return types.length > 0 ? [...new Set(types)] : ['Value'];
}

function objectType({ properties = {}, required = [], additionalProperties }: Schema, indent: string): string {
  const inner = `${indent}  `;
  const members = Object.entries(properties).map(([key, property]) => {
    const name = /^[\p{L}_$][\p{L}\d_$]*$/u.test(key) ? key : JSON.stringify(key);
    return `${inner}${name}${required.includes(key) ? '' : '?'}: ${alternativesOf(property, inner).join(' | ')};\n`;
  });
  if (members.length > 0) return `{\n${members.join('')}${indent}}`;
  const values = typeof additionalProperties === 'object' ? additionalProperties : {};
  return `Record<string, ${alternativesOf(values, indent).join(' | ')}>`;
}
