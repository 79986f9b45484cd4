import type { Filter } from '../../parser/ast.js';

const SAMPLE_ITEMS = 2;

/** What the tags say about one place in the data. */
export interface Field {
  keys: Map<string, Field>;
  item?: Field;
  kind?: 'number' | 'date' | 'text' | 'array';
  example?: unknown;
  isRequired: boolean;
  /** How many items its indexes need, and the filters that some item must pass. */
  length: number;
  searches: Filter[][];
}

export const newField = (): Field => ({ keys: new Map(), isRequired: false, length: SAMPLE_ITEMS, searches: [] });

/** `list.length` reads the list, not a key of it. */
export const isList = (field: Field): boolean => !!field.item || field.kind === 'array';
export const isEntries = (item: Field | undefined): boolean =>
  !!item?.keys.size && [...item.keys.keys()].every((key) => key === 'att' || key === 'val');

/** A value that a tag spells out, as the data would have it. */
export const valueOfText = (text: string): unknown =>
  text === 'true' || text === 'false' ? text === 'true' : String(Number(text)) === text ? Number(text) : text;
