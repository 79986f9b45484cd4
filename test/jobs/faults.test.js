import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openQueue } from '../../lib/store/jobs/queue.js';
import { until, unzip } from '../batch/command.js';
import { startRedis } from '../support/services.js';
import { download, numbered, startSite } from './site.js';

const COUNT = 200;
/** The first row of the second lease. Only the first lease has a size that does not follow the machine's speed. */
const HELD = 20;

/** A lease that a busy machine cannot let run out, for the tests in which none is to. */
const LONG_LEASE = '120000';

/** Starts a job, and resolves when a worker is held at the gate in the middle of it. */
async function stuckJob(setUp, workers, lease = '3000') {
  const site = await startSite(setUp, { workers, env: { PLATEN_JOB_LEASE: lease, PLATEN_JOB_LANES: '1' } });
  onTestFinished(() => site.stop());
  let letGo;
  site.peer.gate = () => (letGo ? 'ok' : new Promise((resolve) => (letGo = () => resolve('ok'))));
  const more = { name: '{d.n}', verify: true, webhookUrl: `http://${site.peer.host}/hook` };
  const rows = numbered(COUNT).with(HELD, { n: HELD, hold: '' });
  const { id } = (await site.submit('{d.n}{d.hold:gate}', rows, more)).data;
  await until(() => letGo);
  expect((await site.call(`/jobs/${id}`)).data).toMatchObject({ status: 'running', succeeded: HELD });
  return { site, id, letGo };
}

async function expectEachOnce(site, id) {
  const job = await site.finish(id);
  expect(job).toMatchObject({ status: 'completed', succeeded: COUNT, failed: 0 });
  expect(await unzip(await download(job.zipUrl))).toEqual(
    Object.fromEntries(numbered(COUNT).map(({ n }) => [`${n}.txt`, `${n}`])),
  );
  expect((await site.call('/records?limit=1000')).data).toHaveLength(COUNT);
  await until(async () => (await site.call(`/jobs/${id}`)).data.webhook.status === 'delivered');
  expect(site.peer.hooks).toHaveLength(1);
}

test('a worker is killed and Redis restarts in mid-job: every document arrives, once', async () => {
  const { site, id, letGo } = await stuckJob('many machines', 1);
  await site.workers[0].stop('SIGKILL');
  letGo();
  await site.redis.stop();
  // Workers start, and jobs are taken, while Redis is away.
  await Promise.all([site.startWorker(), site.startWorker()]);
  // They also outlive the loss of their connections to the database.
  const others = "FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()";
  await site.store.database.all(`SELECT pg_terminate_backend(pid, 5000) ${others}`);
  const { data: meanwhile } = await site.submit('{d.n}', numbered(2));
  expect((await site.finish(meanwhile.id)).succeeded).toBe(2);
  await site.redis.start();
  await expectEachOnce(site, id);
  expect((await site.documents(id))[HELD].tries).toBeGreaterThan(1);
});

test('the only process is killed in mid-job: its next start finishes the job', async () => {
  const { site, id, letGo } = await stuckJob('one machine', 0);
  await site.server.stop('SIGKILL');
  letGo();
  await site.startServer();
  await expectEachOnce(site, id);
});

test('a frozen worker that comes back changes nothing', async () => {
  const { site, id, letGo } = await stuckJob('one machine', 1);
  const [frozen] = site.workers;
  // Under the write lock, so that the worker is not frozen while it holds it.
  await site.store.database.transaction(async () => frozen.child.kill('SIGSTOP'));
  letGo();
  await site.startWorker();
  await site.finish(id).finally(() => frozen.child.kill('SIGCONT'));
  expect((await frozen.stop()).code).toBe(0);
  await expectEachOnce(site, id);
});

test('while the file store refuses to write, documents wait and lose no try', async () => {
  const { site, id, letGo } = await stuckJob('one machine', 0, LONG_LEASE);
  const folder = join(site.data, 'files', 'jobs', id);
  renameSync(folder, `${folder}.away`);
  writeFileSync(folder, '');
  letGo();
  await until(() => site.server.output.stdout.includes('documents cannot be made'));
  rmSync(folder);
  renameSync(`${folder}.away`, folder);
  // This ends the pause after an outage.
  await site.store.database.run("UPDATE job_documents SET due_at = 0 WHERE status = 'queued'");
  await expectEachOnce(site, id);
  expect((await site.documents(id))[HELD].tries).toBe(1);
});

test('a worker that is told to stop hands its documents back, and the try does not count', async () => {
  const { site, id, letGo } = await stuckJob('one machine', 1, LONG_LEASE);
  const stopped = site.workers[0].stop();
  await until(async () => (await site.documents(id))[HELD].status === 'queued');
  letGo();
  expect((await stopped).code).toBe(0);
  expect((await site.documents(id))[HELD].tries).toBe(0);
});

test('a call through Redis reaches a worker, before and after a restart', async () => {
  const redis = await startRedis();
  const outages = [];
  const [server, worker] = await Promise.all([1, 2].map(() => openQueue(redis.url, (error) => outages.push(error))));
  onTestFinished(() => Promise.all([server.close(), worker.close()]).then(redis.stop));
  let answered = 0;
  worker.listen(async () => void answered++);
  const isAnswered = () => {
    server.call(1, 1);
    return answered > 0;
  };
  await until(isAnswered);
  await redis.stop();
  await until(() => outages.length >= 2);
  answered = 0;
  await redis.start();
  await until(isAnswered);
  expect(outages.length).toBeLessThanOrEqual(4);
});
