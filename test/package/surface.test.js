// What has been released keeps working: nothing may leave surface.txt. Add to it with `vitest run surface -u`.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { builtInFormatters } from '../../formatters/index.js';
import { DIRECTIVES } from '../../lib/compiler/carbone-tags.js';
import { CONVERTER_RULES, ENGINE_RULES, RENDER_RULES } from '../../lib/engine/options.js';
import { createPlacingFormatters } from '../../lib/formats/features/formatters.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';

const require = createRequire(import.meta.url);
const SNAPSHOT = new URL('surface.txt', import.meta.url);
const CODE = /(?:code: |(?:warn|fail|error|Error|problemAt)\(\s*(?:[^'()]*,\s*)?)'([a-z]+(?:-[a-z]+)+)'[,\s]/g;
const ONE_WORD_CODE = /(?:\bcode: |HttpError\(\s*\d+,\s*)'([a-z]+)'/g;
const MISSING_PROGRAM = /'((?:libreoffice|chromium)-missing)'/g;

const sources = ['bin', 'formatters', 'lib']
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
  .filter((path) => path.endsWith('.ts'))
  .map((path) => readFileSync(path, 'utf8'));
const found = (pattern) => sources.flatMap((source) => [...source.matchAll(pattern)].map((match) => match[1]));

function flagsOf(...command) {
  const help = execFileSync(process.execPath, ['dist/bin/platen.js', ...command, '--help'], { encoding: 'utf8' });
  const flags = [...help.matchAll(/^ {2}((?:-\w, )?--[\w-]+)/gm)].map(
    ([, flag]) => `platen ${[...command, flag].join(' ')}`,
  );
  const commands = [...(help.split('\nCommands:\n')[1] ?? '').matchAll(/^ {2}(?!help)([a-z]+)/gm)];
  return [...flags, ...commands.flatMap(([, name]) => flagsOf(...command, name))];
}

async function routes() {
  const data = mkdtempSync(join(tmpdir(), 'surface-'));
  const app = await require('platen/server').createServer({ data });
  const { paths } = (await app.inject({ url: '/openapi.json', headers: { host: 'localhost' } })).json();
  await app.close();
  rmSync(data, { recursive: true });
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
}

it('keeps all of the public surface, and adds to it only on purpose', async () => {
  const surface = {
    export: ['platen', 'platen/carbone', 'platen/server'].flatMap((name) =>
      Object.keys(require(name)).map((key) => `${name} ${key}`),
    ),
    option: Object.keys(RENDER_RULES),
    'engine-option': [
      ...Object.keys(ENGINE_RULES),
      ...Object.keys(CONVERTER_RULES).map((name) => `converters.${name}`),
      ...Object.keys(DEFAULT_LIMITS).map((name) => `limits.${name}`),
    ],
    formatter: [...Object.keys({ ...builtInFormatters, ...createPlacingFormatters(DEFAULT_LIMITS) }), ...DIRECTIVES],
    flag: flagsOf(),
    setting: found(/\b(PLATEN_[A-Z_]+[A-Z])\b/g),
    route: await routes(),
    code: [CODE, ONE_WORD_CODE, MISSING_PROGRAM].flatMap(found),
  };
  const lines = Object.entries(surface).flatMap(([kind, names]) =>
    [...new Set(names)].sort().map((name) => `${kind} ${name}`),
  );
  const released = readFileSync(SNAPSHOT, 'utf8').split('\n').filter(Boolean);
  expect(released.filter((line) => !lines.includes(line))).toEqual([]);
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('surface.txt');
});
