import { spawnSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { textOf } from './documents.js';

const isRoot = process.platform === 'linux' && process.getuid() === 0;
// The right to read any file lets another user reach a clone in root's home.
const as = (id) =>
  `setpriv --reuid=${id} --regid=${id} --clear-groups --inh-caps=+dac_read_search --ambient-caps=+dac_read_search`.split(
    ' ',
  );
const USERS = isRoot
  ? [
      ['an ordinary user', 1, as(1)],
      ['a user without an account', 54_321, as(54_321)],
    ]
  : [['this user', process.getuid(), []]];
const DOCUMENTS = [
  ['invoice/invoice.docx', 'invoice/invoice.json', /invoice/i],
  ['diploma/diploma.html', 'diploma/diploma.json', /certif/i],
];

test.each(USERS)('%s with no home converts with both programs, and leaves nothing', (_, id, prefix) => {
  const folder = mkdtempSync(join(tmpdir(), 'user-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  chmodSync(folder, 0o777);
  const result = join(folder, 'result.pdf');
  for (const [template, data, text] of DOCUMENTS) {
    const call = ['dist/bin/platen.js', 'render', `examples/${template}`, `examples/${data}`, '-o', result];
    const [command, ...args] = [...prefix, process.execPath, ...call];
    const env = { ...process.env, HOME: '/nonexistent', TMPDIR: folder };
    expect(spawnSync(command, args, { env, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
    expect(textOf(readFileSync(result))).toMatch(text);
  }
  expect(readdirSync(folder)).toEqual(['result.pdf']);
  const owners = readdirSync('/tmp')
    .filter((name) => name.startsWith('OSL_PIPE'))
    .map((name) => statSync(join('/tmp', name), { throwIfNoEntry: false })?.uid);
  // This user's sockets may belong to other tests.
  expect(owners.filter((owner) => owner !== process.getuid())).not.toContain(id);
});
