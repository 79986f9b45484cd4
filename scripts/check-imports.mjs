// Imports must run one way, down the layers below, and no files may import each other in a circle.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A folder may import those in later layers, and those beside it as long as no circle forms. */
const LAYERS = [
  ['bin'],
  ['server', 'carbone', 'index'],
  ['batch', 'store'],
  ['engine'],
  ['formats', 'convert', 'layout'],
  ['executor'],
  ['compiler'],
  ['parser', 'expression', 'markup', 'archive', 'media'],
  ['formatters'],
  ['problems'],
];

process.chdir(process.argv[2] ?? fileURLToPath(new URL('..', import.meta.url)));

const folderOf = (file) => (file.startsWith('lib/') ? file.split('/')[1].replace('.ts', '') : file.split('/')[0]);
const layerOf = (folder) => LAYERS.findIndex((layer) => layer.includes(folder));

function importsOf(file) {
  const found = readFileSync(file, 'utf8').matchAll(/(?:from|import)\s*\(?'(\.[^']*)\.js'/g);
  return [...found].map(([, path]) => `${posix.join(posix.dirname(file), path)}.ts`);
}

function circlesIn(graph) {
  const circles = [];
  const done = new Set();
  const visit = (node, trail) => {
    if (trail.includes(node)) circles.push([...trail.slice(trail.indexOf(node)), node].join(' → '));
    if (trail.includes(node) || done.has(node)) return;
    for (const next of graph.get(node) ?? []) visit(next, [...trail, node]);
    done.add(node);
  };
  for (const node of graph.keys()) visit(node, []);
  return circles;
}

const sources = ['bin', 'formatters', 'lib']
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => `${root}/${name.replaceAll('\\', '/')}`))
  .filter((file) => file.endsWith('.ts'));
const files = new Map(sources.map((file) => [file, importsOf(file)]));
const folders = new Map(sources.map((file) => [folderOf(file), new Set()]));
const faults = [...folders.keys()]
  .filter((folder) => layerOf(folder) === -1)
  .map((folder) => `${folder} is in no layer`);
for (const [file, imports] of files) {
  for (const target of imports) {
    const [from, to] = [folderOf(file), folderOf(target)];
    if (layerOf(to) < layerOf(from)) faults.push(`${file} imports ${target}, from a layer above it`);
    else if (from !== to) folders.get(from).add(to);
  }
}
faults.push(...[...circlesIn(files), ...circlesIn(folders)].map((circle) => `a circle: ${circle}`));

console.log(faults.join('\n') || `The imports of ${files.size} files run one way.`);
process.exitCode = faults.length > 0 ? 1 : 0;
