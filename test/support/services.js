// Starts PostgreSQL, Redis and an S3 server on loopback, each in a folder of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Resolves once the program has printed `ready`, with a function that ends it. */
async function launch(command, args, ready, options = {}) {
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const onExit = () => child.kill('SIGQUIT');
  process.once('exit', onExit);
  const ended = new Promise((resolve) => child.once('close', resolve));
  let output = '';
  await new Promise((resolve, reject) => {
    const listen = (chunk) => {
      output = (output + chunk).slice(-10_000);
      if (ready.test(output)) resolve();
    };
    child.stdout.on('data', listen);
    child.stderr.on('data', listen);
    child.once('error', (error) => reject(new Error(`${command} did not start: ${error.message}`)));
    ended.then(() => reject(new Error(`${command} ended:\n${output}`)));
  });
  return async (signal) => {
    process.off('exit', onExit);
    child.kill(signal);
    await ended;
  };
}

/** Debian keeps PostgreSQL's programs off the PATH. */
function postgresProgram(name) {
  const root = '/usr/lib/postgresql';
  const [version] = existsSync(root) ? readdirSync(root).sort((a, b) => b - a) : [];
  return version ? join(root, version, 'bin', name) : name;
}

export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'platen-postgres-'));
  const options = { cwd: folder };
  // PostgreSQL refuses to run as root.
  if (process.getuid?.() === 0) {
    options.uid = Number(execFileSync('id', ['-u', 'nobody']));
    options.gid = Number(execFileSync('id', ['-g', 'nobody']));
    chownSync(folder, options.uid, options.gid);
  }
  const init = ['-D', folder, '-U', 'platen', '--auth=trust', '--no-sync', '--no-locale', '-E', 'UTF8'];
  execFileSync(postgresProgram('initdb'), init, { ...options, stdio: 'pipe' });
  const port = await freePort();
  const args = ['-D', folder, '-h', '127.0.0.1', '-p', port, '-k', '', '-c', 'fsync=off', '-c', 'shared_buffers=32MB'];
  const end = await launch(postgresProgram('postgres'), args, /ready to accept connections/, options);
  return {
    url: `postgres://platen:platen@127.0.0.1:${port}/postgres`,
    async stop() {
      await end('SIGINT');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** Nothing is saved, so a restart forgets every queue. */
export async function startRedis() {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', tmpdir()];
  const start = () => launch('redis-server', args, /Ready to accept connections/);
  let end = await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    stop: () => end('SIGKILL'),
    async start() {
      end = await start();
    },
  };
}

export async function startS3() {
  const folder = mkdtempSync(join(tmpdir(), 'platen-s3-'));
  const port = await freePort();
  const program = fileURLToPath(new URL('../../node_modules/s3rver/bin/s3rver.js', import.meta.url));
  // s3rver makes the tokens of paged lists with DES, which OpenSSL 3 keeps among its old ciphers.
  const args = ['--openssl-legacy-provider', program, '-d', folder, '-a', '127.0.0.1', '-p', port, '--silent'];
  const end = await launch(process.execPath, [...args, '--configure-bucket', 'platen'], /listening/i);
  return {
    url: `s3://S3RVER:S3RVER@platen?endpoint=http://127.0.0.1:${port}&region=us-east-1`,
    async stop() {
      await end('SIGKILL');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** All three, with the settings that point a server or a worker at them. */
export async function startServices() {
  const started = await Promise.allSettled([startS3(), startRedis(), startPostgres()]);
  const stop = () => Promise.all(started.map(({ value }) => value?.stop()));
  const failure = started.find(({ status }) => status === 'rejected');
  if (failure) {
    await stop();
    throw failure.reason;
  }
  const [s3, redis, postgres] = started.map(({ value }) => value);
  return {
    env: { PLATEN_DATABASE_URL: postgres.url, PLATEN_QUEUE_URL: redis.url, PLATEN_FILES_URL: s3.url },
    redis,
    stop,
  };
}
