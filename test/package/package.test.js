// The package as a user installs it: packed, outside the checkout, with its dependencies and nothing else.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const readJson = (name) => JSON.parse(readFileSync(join(root, name), 'utf8'));
const manifest = readJson('package.json');
const project = mkdtempSync(join(tmpdir(), 'package-'));
const installed = join(project, 'node_modules/platen');
const node = (...args) => execFileSync(process.execPath, args, { cwd: project, encoding: 'utf8' }).trim();

beforeAll(() => {
  // Packing the checkout itself would build it again under the other tests.
  const source = join(project, 'source');
  cpSync(join(root, 'dist'), join(source, 'dist'), { recursive: true });
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = execFileSync('npm', ['pack', '--silent'], { cwd: source, encoding: 'utf8' }).trim();
  mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['xzf', join(source, tarball), '--strip-components=1', '-C', installed]);
  for (const name of [...Object.keys(manifest.dependencies), '@types/node']) {
    mkdirSync(dirname(join(project, 'node_modules', name)), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name));
  }
  cpSync(join(root, 'examples/invoice'), project, { recursive: true });
});
afterAll(() => rmSync(project, { recursive: true }));

it('works through import and require, and ends by itself after a PDF', () => {
  const script = `render('invoice.docx', {}, { convertTo: 'pdf' }).then(({ content }) => console.log(content.toString('latin1', 0, 4)))`;
  expect(node('--input-type=module', '-e', `import { render } from 'platen'; ${script}`)).toBe('%PDF');
  expect(
    node('-e', `require('platen/carbone').renderXML('<a>{d.a}</a>', { a: 1 }, (_, xml) => console.log(xml))`),
  ).toBe('<a>1</a>');
});

it('has one error class for all its entry points', () => {
  const script = `require('platen/carbone').renderXML('{d.a:nope}', {}, (error) => console.log(error instanceof require('platen').TemplateError))`;
  expect(node('-e', script)).toBe('true');
});

it('works as a command', () => {
  node(join(installed, manifest.bin.platen), 'render', 'invoice.docx', 'invoice.json', '-o', 'out.docx');
  expect(readFileSync(join(project, 'out.docx')).toString('latin1', 0, 2)).toBe('PK');
});

it('loads no server and no heavy package to fill a document', () => {
  const script = `require('platen').render('invoice.docx', require('./invoice.json')).then(() => console.log(Object.keys(require.cache).join()))`;
  const loaded = node('-e', script);
  expect(loaded).toContain('jszip');
  expect(loaded).not.toMatch(/fastify|libsql|sharp|echarts|bwip|puppeteer|ajv|pdfkit/);
});

it('has types', () => {
  writeFileSync(
    join(project, 'use.mts'),
    `import { createEngine, type Formatter } from 'platen';
    import carbone from 'platen/carbone';
    import * as server from 'platen/server';
    const shout: Formatter = function (value: string) { return value.toLocaleUpperCase(this.lang); };
    const { content } = await createEngine({ formatters: { shout } }).render('a.docx', {}, { convertTo: 'pdf' });
    carbone.reset();
    console.log(content.length, server);
    // @ts-expect-error: there is no such option
    await createEngine().render('a.docx', {}, { convert: 'pdf' });`,
  );
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2023', '--types', 'node'];
  expect(node(join(root, 'node_modules/typescript/bin/tsc'), ...flags, 'use.mts')).toBe('');
});

it('needs no install script, and names no registry', () => {
  const packages = Object.entries(readJson('package-lock.json').packages).filter(([name]) => name);
  expect(
    packages.filter(([, each]) => each.hasInstallScript && !each.dev && !each.devOptional).map(([name]) => name),
  ).toEqual([]);
  expect(packages.filter(([, each]) => each.resolved).map(([name]) => name)).toEqual([]);
});
