// Times the import of one engine and its first document. Arguments: engine, template, data file, output file, format.
import { readFileSync, writeFileSync } from 'node:fs';
import { carbone, docxtemplater } from './peers.mjs';

const [engine, template, dataFile, output, convertTo] = process.argv.slice(2);
const data = JSON.parse(readFileSync(dataFile, 'utf8'));
const options = convertTo ? { convertTo } : {};

const start = performance.now();
const content =
  engine === 'platen'
    ? (await (await import('../../dist/lib/index.js')).render(template, data, options)).content
    : await { carbone, docxtemplater }[engine]()(template, data, options);
const time = performance.now() - start;

writeFileSync(output, content);
console.log(JSON.stringify(time));
process.exit(0);
