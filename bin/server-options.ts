// What the commands that serve or store have in common.
import type { AddressInfo } from 'node:net';
import { InvalidArgumentError, Option } from 'commander';
import type { FastifyInstance } from 'fastify';
import { messageOf, PlatenError } from '../lib/problems/problem.js';

export function dataOption(): Option {
  return new Option('--data <folder>', 'where the database and files are kept (default: "platen-data")').env(
    'PLATEN_DATA',
  );
}

export function configOption(): Option {
  return new Option('--config <module>', 'a module that exports the options of createEngine').env('PLATEN_CONFIG');
}

export function portOption(): Option {
  return new Option('--port <number>', 'the port to listen on; 0 picks a free one').argParser((text) => {
    if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  });
}

/** Listens until SIGTERM or SIGINT, and then lets the requests under way finish. A second signal ends it at once. */
export async function listen(app: FastifyInstance, host: string, port: number): Promise<string> {
  try {
    await app.listen({ host, port });
  } catch (cause) {
    await app.close();
    const inUse = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = inUse ? 'it is in use. Choose another with --port.' : messageOf(cause);
    throw new PlatenError(
      { code: 'cannot-listen', message: `Cannot listen on port ${port} of ${host}: ${reason}` },
      { cause },
    );
  }
  const drain = (): void => {
    process.off('SIGTERM', drain).off('SIGINT', drain);
    app.log.info('draining');
    void app.close();
  };
  process.on('SIGTERM', drain).on('SIGINT', drain);
  return `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}
