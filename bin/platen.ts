#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { printError } from './terminal/messages.js';

const COMMANDS = {
  render: () => import('./render.js'),
  convert: () => import('./convert.js'),
  check: () => import('./check.js'),
  translate: () => import('./translate.js'),
  doctor: () => import('./doctor.js'),
  batch: () => import('./batch.js'),
  records: () => import('./records.js'),
  worker: () => import('./worker.js'),
  serve: () => import('./serve.js'),
  keys: () => import('./keys.js'),
  studio: () => import('./studio.js'),
};

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

const program = new Command('platen')
  .description('Fill Word, Excel, PowerPoint, LibreOffice and HTML templates with data, and convert them to PDF.')
  .version(version, '-v, --version')
  .enablePositionalOptions()
  .showHelpAfterError('Add --help to see how it is called.')
  .exitOverride();

// Only the command that is called loads. Help, and the hint for a misspelt name, need them all.
const called = Object.entries(COMMANDS).find(([name]) => name === process.argv[2])?.[1];
for (const load of called ? [called] : Object.values(COMMANDS)) (await load()).register(program);

process.on('uncaughtException', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early.
  process.exit(error.code === 'EPIPE' ? process.exitCode : printError(error));
});

try {
  await program.parseAsync();
} catch (error) {
  // Commander has printed its own message.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = printError(error);
}
