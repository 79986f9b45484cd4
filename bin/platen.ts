#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import * as batch from './batch.js';
import * as check from './check.js';
import * as convert from './convert.js';
import * as doctor from './doctor.js';
import * as keys from './keys.js';
import * as records from './records.js';
import * as render from './render.js';
import * as serve from './serve.js';
import * as studio from './studio.js';
import { printError } from './terminal/messages.js';
import * as translate from './translate.js';
import * as worker from './worker.js';

const COMMANDS = [render, convert, check, translate, doctor, batch, records, worker, serve, keys, studio];

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

const program = new Command('platen')
  .description('Fill Word, Excel, PowerPoint, LibreOffice and HTML templates with data, and convert them to PDF.')
  .version(version, '-v, --version')
  .enablePositionalOptions()
  .showHelpAfterError('Add --help to see how it is called.')
  .exitOverride();
for (const command of COMMANDS) command.register(program);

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
