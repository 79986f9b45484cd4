// The commands on a disk that is really full: a small one in memory, which only they can see. Linux lets any user make one.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { unzip } from '../batch/command.js';
import { base64, environment, PLATEN, scratchFolder, start } from '../server/running.js';

const mounting = (folder, then) => ['-rm', 'sh', '-c', `mount -t tmpfs -o size=16m tmpfs "$0" && ${then}`, folder];
const canMount = spawnSync('unshare', mounting('/mnt', 'true')).status === 0;

async function smallDisk() {
  const folder = scratchFolder();
  const holder = spawn('unshare', mounting(folder.path, 'echo && cat'));
  onTestFinished(() => {
    holder.stdin.end();
    folder.remove();
  });
  await once(holder.stdout, 'data');
  const path = (...names) => join(`/proc/${holder.pid}/root`, folder.path, ...names);
  const wrapper = ['nsenter', '-t', holder.pid, '-U', '-m', '--preserve-credentials', `--wd=${path()}`];
  const [program, ...args] = [...wrapper, process.execPath, PLATEN];
  return {
    path,
    wrapper,
    platen: (call) =>
      new Promise((resolve) => {
        execFile(program, [...args, ...call.split(' ')], { env: environment() }, (error, stdout, stderr) =>
          resolve({ code: error?.code ?? 0, stdout, stderr }),
        );
      }),
    fill: () => expect(() => appendFileSync(path('filler'), Buffer.alloc(17e6))).toThrow('ENOSPC'),
    free: () => rmSync(path('filler')),
  };
}

describe.runIf(canMount)('on a full disk', () => {
  test('render, batch and keys say so, and leave what they wrote before', async () => {
    const { path, platen, fill, free } = await smallDisk();
    const batch = 'batch t.txt rows.csv -o all.zip --verify --verify-url https://example.org';
    writeFileSync(path('rows.csv'), 'id\n7');
    writeFileSync(path('t.txt'), 'Old {d.id}');
    await platen('render t.txt rows.csv -o one.txt');
    await platen(batch);
    writeFileSync(path('t.txt'), 'New {d.id}');
    fill();
    const before = readdirSync(path());
    for (const call of ['render t.txt rows.csv -o one.txt', batch, 'keys add']) {
      expect(await platen(call)).toEqual({
        code: 1,
        stdout: '',
        stderr: expect.stringMatching(/^error: .* full.*\[disk-full\]\n$/),
      });
    }
    expect(readdirSync(path())).toEqual(before);
    expect(readFileSync(path('one.txt'), 'utf8')).toBe('Old 7');
    expect(await unzip(readFileSync(path('all.zip')))).toEqual({ '1.txt': 'Old 7' });
    free();
    await platen(batch);
    expect(await unzip(readFileSync(path('all.zip')))).toEqual({ '1.txt': 'New 7' });
    expect((await platen('records list')).stdout).toMatch(/^\S+ +valid .*\n$/);
  });

  test('a server answers 507, serves what it has, restarts, and stores again once there is room', async () => {
    const { path, wrapper, fill, free } = await smallDisk();
    let server = await start(['serve'], {}, wrapper);
    onTestFinished(() => server.stop('SIGKILL'));
    const { id } = await server.upload('Dear {d.name}');
    const data = { name: 'Ann' };
    const { renderId } = (await server.call(`POST /render/${id}`, { data })).data;
    fill();
    const writes = [
      ['POST /template', { template: base64('Another {d.name}') }],
      [`PATCH /template/${id}`, { name: 'Letter' }],
      [`POST /render/${id}`, { data }],
      ['POST /jobs', { templateId: id, rows: [data] }],
    ];
    for (const write of writes) {
      expect(await server.call(...write)).toMatchObject({ status: 507, problems: [{ code: 'disk-full' }] });
    }
    await server.stop('SIGKILL');
    server = await start(['serve'], {}, wrapper);
    expect((await server.render(id, { data })).text).toBe('Dear Ann');
    expect(readdirSync(path('platen-data/files/templates'))).toHaveLength(1);
    free();
    expect((await server.call(`GET /render/${renderId}`)).text).toBe('Dear Ann');
    for (const write of writes) expect((await server.call(...write)).success).toBe(true);
  });
});
