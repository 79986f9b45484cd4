import type { Command } from 'commander';
import { keepHeapSmall } from './heap.js';
import { configOption, dataOption } from './server-options.js';
import { addLayoutFlags, type LayoutFlags } from './terminal/flags.js';

export function register(program: Command): void {
  const command = program
    .command('worker')
    .description("work on the server's jobs, on this machine or another")
    .addOption(dataOption())
    .addOption(configOption());
  addLayoutFlags(command).action(
    async ({ data, config, font, assets }: LayoutFlags & { data?: string; config?: string }) => {
      keepHeapSmall();
      const { startWorker } = await import('../lib/server/jobs/worker.js');
      const stop = await startWorker({ data, config, fonts: font, assets, log: process.stdout });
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
    },
  );
}
