#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { printError } from './terminal/messages.js';

const COMMANDS: { register(program: Command): void }[] = [];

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
