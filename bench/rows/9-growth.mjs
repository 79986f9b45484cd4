import { readFileSync } from 'node:fs';
import { unzip } from '../../test/support/zip.js';
import { GROWING, VALUE } from '../documents/growing.mjs';
import { assertSame, atMost, inNewProcess, median, save } from '../harness/measure.mjs';

async function filesOf(job, size) {
  const [template, data] = job(size);
  return [save('template', await template), save('data.json', JSON.stringify(data))];
}

async function measure(name, job, size) {
  const [small, files] = [await filesOf(job, 10), await filesOf(job, size)];
  const runs = [1, 2, 3].map(() => inNewProcess('first-render.mjs', [...small, ...files], ['--expose-gc']));
  const result = readFileSync(`${files[0]}.result`);
  const text = name.startsWith('HTML') ? String(result) : Object.values(await unzip(result)).join('');
  assertSame(name, `${text.split(VALUE).length - 1} values`, `${size} values`);
  return { time: median(runs.map(({ time }) => time)), megabytes: median(runs.map(({ megabytes }) => megabytes)) };
}

export default [
  {
    name: 'growth',
    title: 'Ten times the usual rows, tags, parts and sheets',
    async run() {
      const [times, goals] = [{}, []];
      for (const [name, [size, job]] of Object.entries(GROWING)) {
        const [usual, large] = [await measure(name, job, size), await measure(name, job, size * 10)];
        Object.assign(times, { [`${name}, ${size}`]: usual.time, [`${name}, ${size * 10}`]: large.time });
        const memories = [usual, large].map(({ megabytes }) => `${Math.round(megabytes)} MB`).join(', then ');
        goals.push(
          atMost(`the time for ${name}`, large.time / usual.time, 10),
          atMost(`the memory for ${name} (${memories})`, large.megabytes / usual.megabytes, 10),
        );
      }
      return { times, goals };
    },
  },
];
