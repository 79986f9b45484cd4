// Node takes longer to find and link a hundred small modules than Platen takes to fill a document, so they are joined.
import { relative } from 'node:path';
import { build } from 'rolldown';

const ENTRIES = [
  'bin/platen',
  'lib/index',
  'lib/carbone/index',
  'lib/server/index',
  // Forked by the server.
  'lib/server/rendering/child',
  // Read by the set-up script, the benchmark and the fuzzer.
  'lib/convert/programs',
  'lib/convert/office/profile',
  'lib/markup/xml',
  'lib/batch/rows/open',
];

/** Code that finds a file beside itself must still do so from a chunk. All chunks lie in one folder. */
const keepFileUrls = {
  name: 'keep-file-urls',
  transform(code, id) {
    const own = relative('.', id).replaceAll('\\', '/');
    if (ENTRIES.includes(own.replace(/\.ts$/, ''))) return undefined;
    return code.replace(/(?<=new URL\([^()]*, )import\.meta\.url/g, `new URL('../${own}', import.meta.url)`);
  },
};

await build({
  input: Object.fromEntries(ENTRIES.map((name) => [name, `${name}.ts`])),
  preserveEntrySignatures: 'strict',
  platform: 'node',
  external: /^[^./](?!.*\.ts$)/,
  plugins: [keepFileUrls],
  output: {
    dir: 'dist',
    format: 'esm',
    chunkFileNames: 'chunks/[name]-[hash].js',
    // All that `import 'platen'` needs goes in one chunk.
    codeSplitting: { groups: [{ name: 'engine', test: /lib[\\/]engine[\\/]engine\.ts$/ }] },
    keepNames: true,
    minifyInternalExports: false,
    comments: false,
  },
});
