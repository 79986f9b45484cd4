import { readFileSync } from 'node:fs';
import { inNewProcess, median, save } from './measure.mjs';

/** The median time of each engine's import and first document, each in new processes. `templates` is by engine. */
export async function firstCalls(templates, { data, check, rounds, convertTo = '' }) {
  const medians = {};
  for (const [engine, template] of Object.entries(templates)) {
    const times = [];
    for (let round = 1; round <= rounds; round++) {
      const output = save('output', '');
      times.push(
        inNewProcess('first-call.mjs', [
          engine,
          template,
          save('data.json', JSON.stringify(data(round))),
          output,
          convertTo,
        ]),
      );
      await check(readFileSync(output), data(round), engine);
    }
    medians[engine] = median(times);
  }
  return medians;
}
