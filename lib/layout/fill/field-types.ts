import { readDate } from '../../../formatters/dates/read.js';
import { printed, toNumber } from '../../../formatters/values.js';
import type { Field } from '../model.js';
import { toFlag } from '../read/properties.js';

/** What each type takes, for a message. */
export const EXPECTED: Readonly<Record<Field['type'], string>> = {
  String: 'text',
  Number: 'a number',
  Boolean: 'true or false',
  Date: 'a date, such as 2026-03-31',
  Image: 'a picture',
  Barcode: 'text',
};

/** The value as its field's type, or undefined if it is not one. Text is read too, since a CSV file has nothing else. */
export function fieldValue(value: unknown, type: Field['type']): unknown {
  switch (type) {
    case 'String':
      return printed(value);
    case 'Number':
      // Text is printed as it is written, so that 1.50 and 007 keep their zeros.
      return toNumber(value) === undefined ? undefined : String(value).trim();
    case 'Boolean':
      return toFlag(value);
    case 'Date':
      return readDate(value);
    default:
      return value;
  }
}
