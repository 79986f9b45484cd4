// The engines that Platen is compared with. They are installed on demand, and used only through their documented calls.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const FOLDER = process.env.PLATEN_BENCH_PEERS ?? fileURLToPath(new URL('../.peers', import.meta.url));
const PACKAGES = { carbone: '3.8.2', docxtemplater: '3', pizzip: '3', 'easy-template-x': '*' };

export const requirePeer = createRequire(join(FOLDER, 'package.json'));

/** Returns the installed versions. */
export function installPeers() {
  const manifest = (name) => join(FOLDER, 'node_modules', name, 'package.json');
  if (!Object.keys(PACKAGES).every((name) => existsSync(manifest(name)))) {
    console.log(`Installing ${Object.keys(PACKAGES).join(', ')} in ${FOLDER}`);
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(join(FOLDER, 'package.json'), JSON.stringify({ private: true, dependencies: PACKAGES }));
    const npm = spawnSync('npm install --ignore-scripts --no-audit --no-fund', {
      cwd: FOLDER,
      shell: true,
      stdio: 'inherit',
    });
    if (npm.status !== 0) throw new Error('The peers could not be installed.');
  }
  return Object.keys(PACKAGES).map((name) => `${name} ${JSON.parse(readFileSync(manifest(name), 'utf8')).version}`);
}

/** Carbone converts only with LibreOffice's own folder, and the Python that has its bridge, first on PATH. */
export function pathForCarbone(office) {
  return [dirname(office.launcher), ...office.pythons.slice(0, 1).map(dirname), process.env.PATH].join(delimiter);
}

export function carbone(settings = {}) {
  const engine = requirePeer('carbone');
  engine.set(settings);
  return (path, data, options = {}) =>
    new Promise((resolve, reject) => {
      engine.render(path, data, { ...options }, (error, result) =>
        error ? reject(new Error(String(error))) : resolve(result),
      );
    });
}

export function docxtemplater() {
  const [Docxtemplater, PizZip] = ['docxtemplater', 'pizzip'].map((name) => requirePeer(name));
  return (path, data) => {
    const document = new Docxtemplater(new PizZip(readFileSync(path)), { paragraphLoop: true });
    document.render(data);
    return document.toBuffer();
  };
}

export function easyTemplateX() {
  const handler = new (requirePeer('easy-template-x').TemplateHandler)();
  return (path, data) => handler.process(readFileSync(path), data);
}

export function libreofficeConvert() {
  const convert = promisify(createRequire(import.meta.url)('libreoffice-convert').convert);
  return (document) => convert(document, 'pdf', undefined);
}
