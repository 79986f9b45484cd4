import { type Command, Option } from 'commander';
import { dataOption } from './server-options.js';

export function register(program: Command): void {
  program
    .command('worker')
    .description("work on the server's jobs, on this machine or another")
    .addOption(dataOption())
    .addOption(new Option('--config <module>', 'the same module that the servers have').env('PLATEN_CONFIG'))
    .action(async ({ data, config }: { data?: string; config?: string }) => {
      const { startWorker } = await import('../lib/server/jobs/worker.js');
      const stop = await startWorker({ data, config, log: process.stdout });
      // An idle worker has nothing else that keeps Node running.
      const alive = setInterval(() => {}, 60_000);
      await new Promise<void>((resolve) => {
        const end = (): void => {
          process.off('SIGTERM', end).off('SIGINT', end);
          resolve();
        };
        process.on('SIGTERM', end).on('SIGINT', end);
      });
      await stop().finally(() => clearInterval(alive));
    });
}
