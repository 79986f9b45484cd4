// Work on finished PDFs, for the layers above the engine.

/** Joins PDFs into one, and yields its bytes as they come, in flat memory. */
export async function* mergePdfs(pdfs: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  yield* (await import('../convert/pdf/merge.js')).mergePdfs(pdfs);
}
