// Renders generated templates with Platen and with carbone@3.8.2, which is used only through its documented calls.
// Usage: node bench/compare/run.mjs [renders for each family] [seed] [family]
// It fails on a difference that differences.mjs does not explain.
import fc from 'fast-check';
import platen from 'platen/carbone';
import { installPeers, requirePeer } from '../harness/peers.mjs';
import { differences } from './differences.mjs';
import { families } from './families.mjs';

// Carbone reads a date with no zone in the host's.
process.env.TZ = 'UTC';

const [numRuns = 1000, seed = 1] = process.argv.slice(2, 4).map(Number);
const only = process.argv[4];
const SHOWN = 6;

installPeers();
const carbone = requirePeer('carbone');

function renderWith(engine, { template, data, options }) {
  return new Promise((resolve) => {
    const done = (error, result) => resolve(error ? `ERROR ${error.message ?? error}` : result);
    try {
      engine.renderXML(template, structuredClone(data), structuredClone(options), done);
    } catch (error) {
      done(error);
    }
  });
}

for (const [family, arbitrary] of Object.entries(families)) {
  if (only && family !== only) continue;
  const counts = new Map([['the same', 0]]);
  const unexplained = [];
  for (const input of fc.sample(arbitrary, { numRuns, seed })) {
    const found = { ...input, family, ours: await renderWith(platen, input), theirs: await renderWith(carbone, input) };
    const reason = found.ours === found.theirs ? 'the same' : differences.find(([, explains]) => explains(found))?.[0];
    if (reason) counts.set(reason, (counts.get(reason) ?? 0) + 1);
    else unexplained.push(found);
  }
  console.log(`${family}: ${[...counts].map(([reason, count]) => `${count} ${reason}`).join('; ')}`);
  if (unexplained.length === 0) continue;
  process.exitCode = 1;
  console.log(`  ${unexplained.length} UNEXPLAINED, such as:`);
  const size = ({ template, data }) => template.length + JSON.stringify(data).length;
  for (const { template, data, options, ours, theirs } of unexplained
    .sort((a, b) => size(a) - size(b))
    .slice(0, SHOWN)) {
    console.log(
      `  ${template} ${JSON.stringify(data)} ${JSON.stringify(options)}\n    Platen  ${ours}\n    Carbone ${theirs}`,
    );
  }
}
