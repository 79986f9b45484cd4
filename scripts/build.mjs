// Compiles the source into dist/, and copies the files beside it that are read at run time.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
const compiler = spawnSync(process.execPath, [join(dirname(manifest), 'bin', 'tsc'), '--emitDeclarationOnly'], {
  stdio: 'inherit',
});

cpSync('lib', 'dist/lib', { recursive: true, filter: (path) => !path.endsWith('.ts') });
await import('./bundle.mjs');
await import('./build-studio.mjs');
chmodSync('dist/bin/platen.js', 0o755);
process.exitCode = compiler.status ?? 1;
