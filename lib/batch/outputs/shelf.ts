import {
  closeSync,
  mkdirSync,
  opendirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { PlatenError } from '../../problems/problem.js';
import { sha256 } from '../hash.js';
import type { Journal } from '../journal.js';
import type { ZipFile, ZipPlace } from '../zip-stream.js';
import type { Destination } from './destination.js';

interface StoredFile {
  name: string;
  sha256: string;
  zip_offset: number | null;
  zip_length: number;
  zip_deflated: number;
}

/** The finished documents of this run and of earlier ones. A file counts only while its bytes are those that were made. */
export class Shelf {
  constructor(
    private readonly destination: Destination,
    private readonly journal: Journal,
  ) {
    mkdirSync(destination.documents, { recursive: true });
  }

  /** `fingerprint` sums up all that the file was made from. */
  put(name: string, content: Buffer, fingerprint: string): void {
    const draft = join(this.destination.state, 'document.part');
    writeFileSync(draft, content);
    renameSync(draft, join(this.destination.documents, name));
    this.journal.run(
      'REPLACE INTO files (name, fingerprint, sha256) VALUES (?, ?, ?)',
      name,
      fingerprint,
      sha256(content),
    );
  }

  /** The file with this stem, if it was made from the same things and is still whole. */
  find(stem: string, fingerprint: string): ZipFile | undefined {
    // "/" follows "." in every encoding, so this is each name that starts with the stem and a dot.
    const sql = 'SELECT * FROM files WHERE name > ? AND name < ? AND fingerprint = ?';
    const file = this.journal.get<StoredFile>(sql, `${stem}.`, `${stem}/`, fingerprint);
    const content = file && this.#intact(file);
    return content && { name: file.name, content };
  }

  read(name: string): Buffer {
    const file = this.journal.get<StoredFile>('SELECT * FROM files WHERE name = ?', name);
    const content = file && this.#intact(file);
    if (content) return content;
    const message = `${name} was changed or removed while the batch ran. Run the same command again.`;
    throw new PlatenError({ code: 'output-changed', message });
  }

  /** Lets the next run take the file from the zip, so that no second copy is kept. */
  notePlace(name: string, { offset, length, deflated }: ZipPlace): void {
    const sql = 'UPDATE files SET zip_offset = ?, zip_length = ?, zip_deflated = ? WHERE name = ?';
    this.journal.run(sql, offset, length, Number(deflated), name);
  }

  dropWaitingCopies(): void {
    const { kind, documents } = this.destination;
    if (kind === 'folder') return;
    // A recursive rmSync would hold a Buffer for each name at once.
    const folder = opendirSync(documents);
    try {
      for (let file = folder.readSync(); file; file = folder.readSync()) unlinkSync(join(documents, file.name));
    } finally {
      folder.closeSync();
    }
    rmSync(documents, { recursive: true, force: true });
  }

  #intact(file: StoredFile): Buffer | undefined {
    const loose = (): Buffer => readFileSync(join(this.destination.documents, file.name));
    const zipped = (): Buffer => this.#fromZip(file);
    for (const read of file.zip_offset === null ? [loose] : [zipped, loose]) {
      try {
        const content = read();
        if (sha256(content) === file.sha256) return content;
      } catch {
        // A file that was moved or cut short is simply made again.
      }
    }
    return undefined;
  }

  #fromZip(file: StoredFile): Buffer {
    const descriptor = openSync(this.destination.path, 'r');
    try {
      const bytes = Buffer.alloc(file.zip_length);
      readSync(descriptor, bytes, 0, bytes.length, file.zip_offset);
      return file.zip_deflated ? inflateRawSync(bytes) : bytes;
    } finally {
      closeSync(descriptor);
    }
  }
}
