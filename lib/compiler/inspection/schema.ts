import { type Field, isEntries, isList, newField } from './field.js';

export function jsonSchemaOf(root: Field): Record<string, unknown> {
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    ...(root.item ? {} : { type: 'object' }),
    ...schemaOf(root),
  };
}

function schemaOf(field: Field): Record<string, unknown> {
  const { item, keys, kind } = field;
  if (isEntries(item)) return { type: 'object', additionalProperties: schemaOf(item?.keys.get('val') ?? newField()) };
  if (isList(field)) return { type: 'array', ...(item && { items: schemaOf(item) }) };
  if (keys.size > 0) {
    const required = [...keys].filter(([, each]) => each.isRequired).map(([key]) => key);
    const properties = Object.fromEntries([...keys].map(([key, each]) => [key, schemaOf(each)]));
    if (keys.size === 1 && keys.has('length')) return {};
    return { type: 'object', properties, ...(required.length > 0 && { required }) };
  }
  if (kind === 'number') return { type: 'number' };
  return kind === 'date' ? { type: 'string', description: 'A date in ISO 8601' } : {};
}
