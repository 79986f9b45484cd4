// The last step of a batch: the zip or the one PDF, and the list of failures.
import { createWriteStream, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { mergePdfs } from '../../engine/pdf.js';
import type { Journal } from '../journal.js';
import { type ZipFile, zipStream } from '../zip-stream.js';
import type { Destination } from './destination.js';
import type { Shelf } from './shelf.js';

async function writeWhole(path: string, state: string, chunks: AsyncIterable<Uint8Array | string>): Promise<void> {
  const draft = join(state, 'output.part');
  try {
    await pipeline(chunks, createWriteStream(draft, { flush: true, highWaterMark: 1024 * 1024 }));
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

export async function assemble(
  { kind, path, state }: Destination,
  journal: Journal,
  shelf: Shelf,
  step: () => void,
): Promise<void> {
  async function* files(): AsyncIterable<ZipFile> {
    for await (const { name } of journal.list<{ name: string }>('contents')) {
      yield { name, content: shelf.read(name) };
      step();
    }
  }
  async function* contents(): AsyncIterable<Buffer> {
    for await (const { content } of files()) yield content;
  }
  if (kind === 'pdf') await writeWhole(path, state, mergePdfs(contents()));
  if (kind !== 'zip') return;
  // The places in the old zip hold until the new one has replaced it.
  journal.run('BEGIN');
  await writeWhole(
    path,
    state,
    zipStream(files(), (name, place) => shelf.notePlace(name, place)),
  );
  journal.run('COMMIT');
}

/** A list from an earlier run of this batch is removed once nothing fails. */
export async function writeFailures({ failures: path, state }: Destination, journal: Journal): Promise<void> {
  async function* text(): AsyncIterable<string> {
    let before = '[';
    for await (const { failure } of journal.list<{ failure: string }>('failures')) {
      yield `${before}\n  ${failure}`;
      before = ',';
    }
    yield '\n]\n';
  }
  if (journal.get('SELECT 1 FROM failures LIMIT 1')) {
    journal.run("REPLACE INTO notes VALUES ('wrote-failures')");
    await writeWhole(path, state, text());
  } else if (journal.get("SELECT 1 FROM notes WHERE name = 'wrote-failures'")) {
    rmSync(path, { force: true });
    journal.run("DELETE FROM notes WHERE name = 'wrote-failures'");
  }
}
