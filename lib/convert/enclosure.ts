import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { temporaryRoot } from './temporary.js';

const WINDOWS = process.platform === 'win32';

// Each guardian reads lines that list the live process groups. Its input ends when this process does, however
// that comes about. It then kills the groups on the last line and removes its arguments.
const SHELL_GUARDIAN = `trap '' HUP INT TERM
while read -r line; do groups=$line; done
for group in $groups; do kill -9 "-$group"; done
rm -rf -- "$@"; sleep 0.2; rm -rf -- "$@"`;
const NODE_GUARDIAN = `let text = '';
process.stdin.on('data', (chunk) => { text += chunk; }).on('close', () => {
  for (const pid of text.split('\\n').at(-2)?.match(/\\d+/g) ?? [])
    require('child_process').spawnSync('taskkill', ['/F', '/T', '/PID', pid], { windowsHide: true });
  for (const path of process.argv.slice(1)) require('fs').rmSync(path, { recursive: true, force: true, maxRetries: 20 });
});`;

/**
 * A private folder and the programs that run in it. None of it keeps Node alive, and none of it outlives Node,
 * even after SIGKILL.
 */
export class Enclosure {
  readonly name = `platen-${randomBytes(8).toString('hex')}`;
  readonly folder = join(temporaryRoot(), this.name);
  private readonly paths: string[];
  private readonly guardian: ChildProcess;
  private readonly running = new Set<ChildProcess>();
  private closing: Promise<void> | undefined;

  /** `strays` names the files that the programs insist on making outside the folder. */
  constructor(strays: (enclosure: Enclosure) => string[] = () => []) {
    this.paths = [this.folder, ...strays(this)];
    const [command, ...script] = WINDOWS
      ? [process.execPath, '-e', NODE_GUARDIAN]
      : ['/bin/sh', '-c', SHELL_GUARDIAN, 'platen-guardian'];
    this.guardian = background(command as string, [...script, ...this.paths], { stdio: ['pipe', 'ignore', 'ignore'] });
    try {
      mkdirSync(this.folder, { mode: 0o700 });
    } catch (error) {
      this.guardian.kill('SIGKILL');
      throw error;
    }
    process.setMaxListeners(process.getMaxListeners() && process.getMaxListeners() + 1);
    process.on('exit', this.onExit);
  }

  /** Starts a program in a process group of its own, with its temporary files in the folder. */
  spawn(command: string, args: string[], options: SpawnOptions): ChildProcess {
    if (this.closing) throw new Error('The converter was stopped.');
    const env = { TMPDIR: this.folder, TMP: this.folder, TEMP: this.folder, ...options.env };
    const child = background(command, args, { cwd: this.folder, ...options, env });
    if (child.pid === undefined) return child;
    this.running.add(child);
    this.tellGuardian();
    child.once('exit', () => {
      // Its children go now: later, the number may be another program's.
      if (!WINDOWS) killGroup(child);
      this.running.delete(child);
      this.tellGuardian();
    });
    return child;
  }

  /** Resolves when the programs are gone, and their files too. */
  close(): Promise<void> {
    this.closing ??= this.dismantle();
    return this.closing;
  }

  private async dismantle(): Promise<void> {
    await Promise.all([...this.running].map(end));
    this.removeFiles();
    await end(this.guardian);
    process.off('exit', this.onExit);
    process.setMaxListeners(process.getMaxListeners() && Math.max(1, process.getMaxListeners() - 1));
  }

  private readonly onExit = (): void => {
    for (const child of this.running) killGroup(child);
    if (this.removeFiles()) killGroup(this.guardian);
  };

  private removeFiles(): boolean {
    try {
      for (const path of this.paths) rmSync(path, { recursive: true, force: true, maxRetries: 5, retryDelay: 20 });
      return true;
    } catch {
      return false;
    }
  }

  private tellGuardian(): void {
    this.guardian.stdin?.write(`${[...this.running].map((child) => child.pid).join(' ')}\n`);
  }
}

function background(command: string, args: string[], options: SpawnOptions): ChildProcess {
  const child = spawn(command, args, { ...options, detached: true, windowsHide: true });
  // A program that fails to start or closes a pipe also emits `close`, which its owner listens to.
  child.on('error', () => {}).unref();
  for (const stream of child.stdio ?? []) (stream as Socket | null)?.on('error', () => {}).unref();
  return child;
}

async function end(child: ChildProcess): Promise<void> {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  child.ref();
  const exited = new Promise((resolve) => child.once('exit', resolve));
  killGroup(child);
  await exited;
}

function killGroup({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (WINDOWS) spawnSync('taskkill', ['/F', '/T', '/PID', String(pid)], { windowsHide: true });
    else process.kill(-pid, 'SIGKILL');
  } catch {
    // The group is already empty.
  }
}
