// A template, a show and the document that they stand for differ only in the type that the package declares.
import { Archive } from '../../archive/archive.js';
import { CONTENT_TYPES } from '../../archive/content-types.js';
import { deflate, type Packed, store } from '../../archive/entry.js';
import { writeZip } from '../../archive/zip-writer.js';
import { serialize } from '../../markup/tree.js';
import type { Limits } from '../../problems/limits.js';

const MANIFEST = 'META-INF/manifest.xml';

/** `from` and `to` are the media types of the whole file. */
export async function retype(content: Buffer, from: string, to: string, limits: Limits): Promise<Buffer> {
  const archive = await Archive.open(content, limits);
  const changed = new Map<string, Packed>();
  if (to.includes('opendocument')) {
    changed.set('mimetype', store(to));
    const manifest = archive.xml(MANIFEST);
    const root = manifest.findAll('manifest:file-entry').find((each) => each.get('manifest:full-path') === '/');
    root?.set('manifest:media-type', to);
    changed.set(MANIFEST, deflate(serialize(manifest)));
  } else {
    changed.set(CONTENT_TYPES, deflate(archive.text(CONTENT_TYPES).replaceAll(mainType(from), mainType(to))));
  }
  const replaced = new Set([...changed.keys()].map((name) => archive.entry(name)));
  const first = [...changed].map(([name, packed]) => ({ name, packed }));
  return writeZip([...first, ...archive.entries.filter((entry) => !replaced.has(entry))]);
}

/** That of an OOXML file's main part. */
function mainType(mediaType: string): string {
  return `${mediaType.replace(/\.12$/, '').replace('ms-word.template.macroEnabled', '$&Template')}.main+xml`;
}
