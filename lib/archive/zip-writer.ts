// jszip's writer takes three to four times as long as this one, and cannot take chunks that are already deflated.
import { PlatenError } from '../problems/problem.js';
import type { Entry } from './entry.js';

const LOCAL_HEADER = 30;
const CENTRAL_HEADER = 46;
const END_RECORD = 22;
const UTF8_NAME = 0x0800;
/** 1 January 1980, so that the same input gives the same bytes. */
const DATE = 0x21;

export function writeZip(entries: readonly Entry[]): Buffer {
  const measured = entries.map(({ name, packed }) => ({
    name,
    packed,
    nameLength: Buffer.byteLength(name),
    length: packed.chunks.reduce((sum, chunk) => sum + chunk.length, 0),
  }));
  const directoryStart = measured.reduce((sum, each) => sum + LOCAL_HEADER + each.nameLength + each.length, 0);
  const directorySize = measured.reduce((sum, each) => sum + CENTRAL_HEADER + each.nameLength, 0);
  if (
    entries.length >= 0xffff ||
    directoryStart >= 0xffffffff ||
    entries.some(({ packed }) => packed.size >= 0xffffffff)
  ) {
    const message = 'The result is too large for an office file, which holds under 65,535 parts and 4 GB.';
    throw new PlatenError({ code: 'limit-exceeded', message });
  }

  const zip = Buffer.allocUnsafe(directoryStart + directorySize + END_RECORD).fill(0, directoryStart);
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  let at = 0;
  let central = directoryStart;
  for (const { name, packed, nameLength, length } of measured) {
    view.setUint32(at, 0x04034b50, true);
    view.setUint16(at + 4, 20, true);
    view.setUint16(at + 6, nameLength === name.length ? 0 : UTF8_NAME, true);
    view.setUint32(at + 8, packed.deflated ? 8 : 0, true);
    view.setUint16(at + 12, DATE, true);
    view.setUint32(at + 14, packed.crc, true);
    view.setUint32(at + 18, length, true);
    view.setUint32(at + 22, packed.size, true);
    view.setUint32(at + 26, nameLength, true);
    zip.write(name, at + LOCAL_HEADER);

    view.setUint32(central, 0x02014b50, true);
    view.setUint16(central + 4, 20, true);
    zip.copyWithin(central + 6, at + 4, at + LOCAL_HEADER);
    view.setUint32(central + 42, at, true);
    zip.copyWithin(central + CENTRAL_HEADER, at + LOCAL_HEADER, at + LOCAL_HEADER + nameLength);
    central += CENTRAL_HEADER + nameLength;

    at += LOCAL_HEADER + nameLength;
    for (const chunk of packed.chunks) {
      zip.set(chunk, at);
      at += chunk.length;
    }
  }
  view.setUint32(central, 0x06054b50, true);
  view.setUint16(central + 8, entries.length, true);
  view.setUint16(central + 10, entries.length, true);
  view.setUint32(central + 12, directorySize, true);
  view.setUint32(central + 16, directoryStart, true);
  return zip;
}
