// LibreOffice calls a package damaged if it holds a file that META-INF/manifest.xml does not list.
import type { Archive } from '../../archive/archive.js';
import { deflate, type Entry, type Packed, store } from '../../archive/entry.js';
import { normalizePrefixes } from '../../markup/namespaces.js';
import { Element, serialize } from '../../markup/tree.js';
import { declarePrefixes, ODF_PREFIXES } from './namespaces.js';

const MANIFEST = 'META-INF/manifest.xml';
/** These describe the template, and would be untrue of a result. */
const STALE = /^(?:Thumbnails\/|layout-cache$|META-INF\/documentsignatures\.xml$)/;

export class Manifest {
  /** The template's files, without the two that `around` adds. */
  readonly entries: readonly Entry[];
  private readonly mimetype: string;
  private readonly byFolder = new Map<string, Entry[]>();
  private readonly listed = new Map<string, Element>();
  private readonly version: string | undefined;
  private last: { names: string; packed: Packed } | undefined;

  constructor(archive: Archive) {
    this.entries = archive.entries.filter(({ name }) => name !== 'mimetype' && name !== MANIFEST && !STALE.test(name));
    for (const entry of this.entries)
      for (const folder of foldersOf(entry.name))
        if (!this.byFolder.get(folder)?.push(entry)) this.byFolder.set(folder, [entry]);
    const tree = archive.has(MANIFEST) ? archive.xml(MANIFEST) : undefined;
    if (tree) normalizePrefixes(tree, ODF_PREFIXES);
    for (const each of tree?.findAll('manifest:file-entry') ?? [])
      this.listed.set(each.get('manifest:full-path') ?? '', each);
    this.version = tree?.element('manifest:manifest')?.get('manifest:version');
    this.mimetype = archive.has('mimetype') ? archive.text('mimetype').trim() : (this.typeOf('/') ?? '');
  }

  /** A folder's name ends with a slash. */
  typeOf(name: string): string | undefined {
    return this.listed.get(name)?.get('manifest:media-type');
  }

  /** All the files in a folder, at any depth. */
  filesIn(folder: string): readonly Entry[] {
    return this.byFolder.get(`${folder}/`) ?? [];
  }

  /** The whole package: `mimetype` first and uncompressed, these files, and their manifest. */
  around(entries: readonly Entry[], types: ReadonlyMap<string, string>): Entry[] {
    const files = entries.map(({ name }) => name).filter((name) => !name.startsWith('META-INF/'));
    const names = [...files, ...types.values()].join('\n');
    if (this.last?.names !== names) this.last = { names, packed: deflate(this.write(files, types)) };
    return [
      { name: 'mimetype', packed: store(this.mimetype) },
      ...entries,
      { name: MANIFEST, packed: this.last.packed },
    ];
  }

  private write(files: readonly string[], types: ReadonlyMap<string, string>): string {
    const folders = new Set(files.flatMap(foldersOf).filter((name) => types.has(name) || this.listed.has(name)));
    const root = new Element('manifest:manifest', this.version ? { 'manifest:version': this.version } : {});
    declarePrefixes(root, 'manifest');
    for (const name of ['/', ...folders, ...files]) {
      const guess = name.endsWith('.xml') ? 'text/xml' : '';
      const type = name === '/' ? this.mimetype : (types.get(name) ?? this.typeOf(name) ?? guess);
      const entry = new Element('manifest:file-entry', { 'manifest:full-path': name, 'manifest:media-type': type });
      const version = this.listed.get(name)?.get('manifest:version');
      if (version) entry.set('manifest:version', version);
      root.append(entry);
    }
    return `<?xml version="1.0" encoding="UTF-8"?>\n${serialize(root)}`;
  }
}

/** `a/b/c.xml` lies in `a/` and `a/b/`. */
export function foldersOf(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index + 1));
}
