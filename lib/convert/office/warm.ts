import type { ChildProcess } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, statfsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { PlatenError } from '../../problems/problem.js';
import { Enclosure } from '../enclosure.js';
import { converterEnvironment } from '../environment.js';
import { diskFullError, type Worker } from '../pool.js';
import type { OfficeInstallation } from '../programs.js';
import { CONFINE, canBeConfined } from './confinement.js';
import { type OfficeConverter, type OfficeJob, unreadableError, unwritableError } from './job.js';
import { prepareProfile, socketFiles } from './profile.js';

interface Reply {
  error?: 'unreadable' | 'unwritable' | 'crashed';
  detail?: string;
}

const BRIDGE = fileURLToPath(new URL('bridge.py', import.meta.url));
const ENVIRONMENT = {
  SAL_DISABLE_OPENCL: '1',
  // PDFium draws a PDF's pages as they are, where the other importer sets their text anew.
  LO_IMPORT_USE_PDFIUM: '1',
  // LibreOffice spends a tenth of its time in malloc.
  GLIBC_TUNABLES: 'glibc.malloc.tcache_count=512:glibc.malloc.top_pad=16777216',
};
const FLAGS = ['--headless', '--invisible', '--nodefault', '--nolockcheck', '--nologo', '--norestore'];
/** LibreOffice's exit code for "start me again". */
const RESTART = 81;
/** The bridge's exit code for a Python that cannot import `uno`. */
const NO_BRIDGE = 78;
const MAX_JOBS = 500;
const MAX_MEMORY = 1024 * 1024 * 1024;
/** Windows cannot remove the file of an open document, and a large one would hold on to its memory. */
const KEEP_OPEN_SIZE = process.platform === 'win32' ? 0 : 512 * 1024;
const PAGE_SIZE = 4096;

export const BRIDGE_MISSING = 'bridge-missing';

/** A LibreOffice that stays running, and the Python script that drives it. */
export class WarmOffice implements Worker, OfficeConverter {
  readonly ready: Promise<void>;
  readonly lost: Promise<never>;
  private readonly enclosure = new Enclosure(socketFiles);
  private lose: (error: Error) => void = () => {};
  private onReply: (reply: Reply) => void = () => {};
  private office: ChildProcess | undefined;
  private bridge: ChildProcess | undefined;
  private connected = false;
  private jobs = 0;

  constructor(private readonly installation: OfficeInstallation) {
    this.lost = new Promise((_, reject) => {
      this.lose = reject;
    });
    this.ready = this.start();
  }

  async convert(job: OfficeJob): Promise<Buffer> {
    const folder = join(this.enclosure.folder, `job-${++this.jobs}`);
    const input = join(folder, `document.${job.extension}`);
    const output = join(folder, `result.${job.targetExtension}`);
    mkdirSync(folder);
    try {
      await writeFile(input, job.content);
      const urls = { input: pathToFileURL(input).href, output: pathToFileURL(output).href };
      const { exports, fieldless } = job;
      const keepOpen = job.content.length < KEEP_OPEN_SIZE;
      this.bridge?.stdin?.write(`${JSON.stringify({ ...urls, import: job.import, exports, fieldless, keepOpen })}\n`);
      const { error, detail = '' } = await this.reply();
      if (error && this.diskIsFull()) throw diskFullError();
      if (error === 'unreadable') throw unreadableError(job);
      if (error) throw unwritableError(job, explain(detail, job));
      return await readFile(output);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  worn(): boolean {
    return this.jobs >= MAX_JOBS || (this.usage()?.memory ?? 0) > MAX_MEMORY;
  }

  pulse(): number | undefined {
    // An idle LibreOffice still wakes now and then, so only a tenth of a second of work counts.
    const ticks = this.usage()?.ticks;
    return ticks === undefined ? undefined : Math.floor(ticks / 10);
  }

  stop(): Promise<void> {
    return this.enclosure.close();
  }

  private async start(): Promise<void> {
    this.startOffice(prepareProfile(this.enclosure, this.installation), 2, canBeConfined(this.installation));
    this.startBridge(this.installation.pythons);
    await this.reply();
  }

  private startOffice(profile: string, restarts: number, confined: boolean): void {
    const { binary, pythons } = this.installation;
    const office = [binary, profile, ...FLAGS, `--accept=pipe,name=${this.enclosure.name};urp;`];
    const [command = '', ...args] = confined ? [pythons[0], '-IS', CONFINE, this.enclosure.folder, ...office] : office;
    const env = { ...converterEnvironment(), ...ENVIRONMENT };
    this.office = this.enclosure.spawn(command, args as string[], { env, stdio: ['ignore', 'ignore', 'pipe'] });
    let said = '';
    this.office.stderr?.on('data', (chunk) => {
      said = `${said}${chunk}`.slice(-300);
    });
    this.office.once('close', (code, signal) => {
      const failedToStart = !this.connected && !wasKilled(signal);
      if (code === RESTART && restarts > 0) this.again(() => this.startOffice(profile, restarts - 1, confined));
      // A system with an unusual layout may keep LibreOffice's files where the confinement does not reach.
      else if (failedToStart && confined) this.again(() => this.startOffice(profile, restarts, false));
      else this.lose(new Error(`it ended with ${signal ?? `code ${code}`}${code && said ? ` (${said.trim()})` : ''}`));
    });
  }

  private startBridge([python, ...others]: string[]): void {
    if (!python) {
      this.lose(new PlatenError({ code: BRIDGE_MISSING, message: "LibreOffice's Python bridge is not installed." }));
      return;
    }
    const args = ['-B', BRIDGE, this.enclosure.name, ...socketFiles(this.enclosure)];
    this.bridge = this.enclosure.spawn(python, args, {
      env: converterEnvironment(),
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    createInterface({ input: this.bridge.stdout as Readable }).on('line', (line) => {
      if (!line.startsWith('{')) return;
      this.connected = true;
      const reply: Reply = JSON.parse(line);
      if (reply.error === 'crashed') this.lose(new Error(`it crashed (${reply.detail})`));
      else this.onReply(reply);
    });
    this.bridge.once('close', (code, signal) => {
      const unusable = code === NO_BRIDGE || (!this.connected && !wasKilled(signal));
      if (unusable) this.again(() => this.startBridge(others));
      else this.lose(new Error(`its bridge ended with ${signal ?? `code ${code}`}`));
    });
  }

  private again(start: () => void): void {
    try {
      start();
    } catch (error) {
      this.lose(error as Error);
    }
  }

  private reply(): Promise<Reply> {
    return new Promise((resolve) => {
      this.onReply = resolve;
    });
  }

  /** Processor time and resident memory, where /proc tells them and our child is LibreOffice itself. */
  private usage(): { ticks: number; memory: number } | undefined {
    if (!this.installation.binary.endsWith('.bin')) return undefined;
    try {
      const stat = readFileSync(`/proc/${this.office?.pid}/stat`, 'latin1');
      const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      return { ticks: Number(fields[11]) + Number(fields[12]), memory: Number(fields[21]) * PAGE_SIZE };
    } catch {
      return undefined;
    }
  }

  private diskIsFull(): boolean {
    const { bavail, bsize } = statfsSync(this.enclosure.folder);
    return bavail * bsize < 1024 * 1024;
  }
}

const wasKilled = (signal: NodeJS.Signals | null): boolean => signal === 'SIGKILL' || signal === 'SIGTERM';

/** LibreOffice's own message holds a temporary path and little else. */
function explain(detail: string, job: OfficeJob): string {
  if (!detail.includes('impl_store')) return detail;
  const ranged = Object.values(job.exports).some((writing) => writing.data?.PageRange);
  return ranged
    ? 'check that PageRange names pages that the document has.'
    : 'its filter refused, or is not installed.';
}
