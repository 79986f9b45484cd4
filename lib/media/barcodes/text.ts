import { barcodeError } from './options.js';
import { qrPayload } from './payloads.js';

/** No symbology holds more. */
const LONGEST = 8000;

/** What a barcode of this value holds. */
export function barcodeText(value: unknown): string {
  const isObject = typeof value === 'object' && value !== null && !(value instanceof URL);
  const text = isObject ? qrPayload(value) : String(value ?? '');
  if (text === '') throw barcodeError("The barcode's value is empty.");
  if (text.length > LONGEST) throw barcodeError(`${text.length} characters do not fit any barcode.`);
  return text;
}
