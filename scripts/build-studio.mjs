// Bundles the Studio into dist/, so that an installed package serves it with no outside request.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const root = fileURLToPath(new URL('..', import.meta.url));
const client = join(root, 'lib/server/studio/client');
const assets = join(root, 'dist/lib/server/studio/assets');
const pdfjs = dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'));

rmSync(join(assets, '../client'), { recursive: true, force: true });
mkdirSync(assets, { recursive: true });

const { output } = await build({
  input: join(client, 'main.js'),
  external: ['./pdf.js'],
  output: { file: join(assets, 'studio.js'), format: 'esm', minify: true },
});

// The legacy build also runs in browsers that are a few years old.
copyFileSync(join(pdfjs, 'legacy/build/pdf.min.mjs'), join(assets, 'pdf.js'));
copyFileSync(join(pdfjs, 'legacy/build/pdf.worker.min.mjs'), join(assets, 'pdf.worker.js'));
for (const name of ['index.html', 'icon.svg']) copyFileSync(join(client, name), join(assets, name));

const styles = readdirSync(join(client, 'styles')).sort();
writeFileSync(join(assets, 'studio.css'), styles.map((name) => readFileSync(join(client, 'styles', name))).join('\n'));

// The licences of the bundled packages ask that they travel with the code.
const bundled = output[0].moduleIds.flatMap((id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []);
const notices = [...new Set([pdfjs, ...bundled])].map((folder) => {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${version}\n\n${readFileSync(join(folder, licence), 'utf8')}`;
});
writeFileSync(join(assets, 'LICENSES.txt'), notices.join('\n\n'));
