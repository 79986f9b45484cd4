import { type Command, Option } from 'commander';
import { keepHeapSmall } from './heap.js';
import { configOption, dataOption, listen, portOption } from './server-options.js';
import { addLayoutFlags, type LayoutFlags } from './terminal/flags.js';

interface Flags extends LayoutFlags {
  port: number;
  host: string;
  data?: string;
  config?: string;
}

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description("serve Carbone's HTTP API and the Studio")
    .addOption(portOption().default(4000).env('PLATEN_PORT'))
    .addOption(
      new Option('--host <address>', 'the address to listen on; any but loopback needs an API key')
        .default('127.0.0.1')
        .env('PLATEN_HOST'),
    )
    .addOption(dataOption())
    .addOption(configOption());
  addLayoutFlags(command).action(async ({ port, host, data, config, font, assets }: Flags) => {
    keepHeapSmall();
    const { buildServer } = await import('../lib/server/server.js');
    const app = await buildServer({ data, config, fonts: font, assets, log: process.stdout }, host);
    const address = await listen(app, host, port);
    if (process.stderr.isTTY) console.error(`Platen and its Studio are at ${address}`);
  });
}
