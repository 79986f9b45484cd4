import { spawn } from 'node:child_process';
import type { Command } from 'commander';
import type { RenderOptions } from '../lib/engine/api.js';
import { configOption, listen, portOption } from './server-options.js';
import { addDataFlags, addRenderFlags, allowHostOption, type DataFlags, type RenderFlags } from './terminal/flags.js';
import { UsageError } from './terminal/messages.js';

interface Flags extends DataFlags, RenderFlags {
  allowHost?: string[];
  port?: number;
  config?: string;
  open: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('studio')
    .description('preview a template in the browser, and render it again whenever it is saved')
    .argument('<template>', 'the template to watch')
    .argument('[data]', 'JSON, YAML or CSV; without it, data is made up from the tags')
    .addOption(portOption())
    .addOption(configOption())
    .addOption(allowHostOption())
    .option('--no-open', 'do not open the browser');
  addDataFlags(addRenderFlags(command)).action(async (template: string, path: string | undefined, flags: Flags) => {
    if (template === '-' || path === '-') throw new UsageError('The Studio watches files, so it cannot read "-".');
    const { createLocalStudio } = await import('../lib/server/studio/local.js');
    const { readData } = await import('./terminal/data.js');
    const read = async (schema: object): Promise<unknown> => (await readData(path ?? '', flags, () => schema)).data;
    const data = path === undefined ? undefined : { path, read };
    const { config, font: fonts, assets, allowHost: allowHosts } = flags;
    const options = (): Promise<RenderOptions> => optionsOf(template, flags);
    const app = await createLocalStudio({ template, data, options }, { config, fonts, assets, allowHosts });
    const address = await listen(app, '127.0.0.1', flags.port ?? 0);
    console.log(`The Studio is at ${address}. Press Ctrl+C to stop it.`);
    if (flags.open && process.stdout.isTTY) openBrowser(address);
  });
}

async function optionsOf(template: string, flags: Flags): Promise<RenderOptions> {
  const { renderOptionsOf } = await import('./terminal/options.js');
  const { translationsBeside } = await import('../lib/batch/translations.js');
  const options = await renderOptionsOf(flags);
  return { ...options, translations: translationsBeside(template, options) };
}

function openBrowser(address: string): void {
  const opener = process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  // Without an opener, the printed address is enough.
  spawn(opener, [address], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
