import { Readable } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import type { Archive } from '../../archive/archive.js';
import type { Entry } from '../../archive/entry.js';
import type { Element } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import { PlatenError } from '../../problems/problem.js';

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export function childrenNamed(parent: Element | undefined, name: string): Element[] {
  return parent?.elements().filter((child) => localName(child.name) === name) ?? [];
}

/** Each element of this name in a part, without ever holding the part whole. Such elements must not nest. */
export async function* streamElements(archive: Archive, part: string, name: string): AsyncIterable<Element> {
  const opening = new RegExp(`<((?:[\\w.-]+:)?${name})[\\s/>]`);
  let pending = '';
  const parse = (from: number, to: number): Element[] =>
    parseXml(pending.slice(from, to), part, archive.limits).elements();
  for await (const text of partText(archive, part)) {
    pending += text;
    const first = opening.exec(pending);
    const closing = `</${first?.[1]}>`;
    const end = first ? pending.lastIndexOf(closing) : -1;
    if (!first || end < first.index) continue;
    yield* parse(first.index, end + closing.length);
    pending = pending.slice(end + closing.length);
  }
}

async function* partText(archive: Archive, part: string): AsyncIterable<string> {
  const entry = archive.entry(part);
  if (!entry || entry.packed.size < 1024 * 1024) {
    yield archive.text(part);
    return;
  }
  const decoder = new TextDecoder();
  let size = 0;
  let crc = 0;
  try {
    for await (const chunk of unpacked(entry)) {
      size += chunk.length;
      if (size > entry.packed.size) break;
      crc = crc32(chunk, crc);
      yield decoder.decode(chunk, { stream: true });
    }
  } catch {
    size = -1;
  }
  if (size === entry.packed.size && crc === entry.packed.crc) return;
  const message = `The workbook is damaged: its part ${part} cannot be unpacked. Save it again from its editor.`;
  throw new PlatenError({ code: 'damaged-file', message, part });
}

function unpacked({ packed }: Entry): AsyncIterable<Uint8Array> {
  const stored = Readable.from(packed.chunks);
  return packed.deflated ? stored.pipe(createInflateRaw()) : stored;
}
