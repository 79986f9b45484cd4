import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';

it('the check of imports finds one that runs upward, and a circle', () => {
  const tree = mkdtempSync(join(tmpdir(), 'imports-'));
  const files = {
    'bin/a.ts': "import './b.js';",
    'bin/b.ts': "await import('./a.js');",
    'formatters/c.ts': "import type { D } from '../lib/engine/d.js';",
    'lib/engine/d.ts': '',
  };
  for (const [name, source] of Object.entries(files)) {
    mkdirSync(dirname(join(tree, name)), { recursive: true });
    writeFileSync(join(tree, name), source);
  }
  const { status, stdout } = spawnSync(process.execPath, ['scripts/check-imports.mjs', tree], { encoding: 'utf8' });
  rmSync(tree, { recursive: true });
  expect(status).toBe(1);
  expect(stdout).toBe(
    'formatters/c.ts imports lib/engine/d.ts, from a layer above it\na circle: bin/a.ts → bin/b.ts → bin/a.ts\n',
  );
});
