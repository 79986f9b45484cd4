import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import type { Connection } from 'puppeteer-core';
import { Enclosure } from '../enclosure.js';
import { converterEnvironment } from '../environment.js';
import type { Worker } from '../pool.js';
import type { ChromiumJob } from './job.js';
import { Pipe } from './pipe.js';
import { Tab } from './tab.js';

const FLAGS = [
  '--headless',
  '--remote-debugging-pipe',
  '--no-startup-window',
  // No name and no address resolves, so Chromium can make no request of its own.
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--no-proxy-server',
  '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--block-new-web-contents',
  // A frame in another process would escape the page's settings.
  '--disable-site-isolation-trials',
  '--disable-features=IsolateSandboxedIframes,BackForwardCache,Translate,MediaRouter,OptimizationHints,PaintHolding',
  '--disable-background-networking',
  '--disable-background-timer-throttling',
  '--disable-backgrounding-occluded-windows',
  '--disable-renderer-backgrounding',
  '--disable-breakpad',
  '--disable-crash-reporter',
  '--disable-component-update',
  '--disable-component-extensions-with-background-pages',
  '--disable-default-apps',
  '--disable-dev-shm-usage',
  '--disable-extensions',
  '--disable-gpu',
  '--disable-sync',
  '--no-first-run',
  '--password-store=basic',
  '--use-mock-keychain',
  '--mute-audio',
  '--hide-scrollbars',
  '--force-color-profile=srgb',
  '--font-render-hinting=none',
  '--lang=en-US',
];
/** Chromium makes a socket there, whose path may have 108 bytes. Its working folder is the enclosure's. */
const SHORT_TMPDIR = process.platform === 'linux' ? { TMPDIR: '/proc/self/cwd' } : {};
const MAX_JOBS = 1000;

/** A Chromium that stays running. */
export class Browser implements Worker {
  readonly ready: Promise<void>;
  readonly lost: Promise<never>;
  private readonly enclosure = new Enclosure();
  private lose: (error: Error) => void = () => {};
  private pipe: Pipe | undefined;
  private connection!: Connection;
  private tab: Tab | undefined;
  private jobs = 0;

  constructor(
    private readonly program: string,
    private readonly scripts: boolean,
  ) {
    this.lost = new Promise((_, reject) => {
      this.lose = reject;
    });
    // Chromium's sandbox does not run as root.
    this.ready = this.start(process.getuid?.() !== 0);
  }

  async convert(job: ChromiumJob): Promise<Buffer> {
    this.jobs++;
    if (this.tab) return this.tab.convert(job);
    // A script can leave timers, storage and changed prototypes behind, so its page gets a context of its own.
    const context = await this.connection.send('Target.createBrowserContext');
    try {
      await this.connection.send('Browser.setDownloadBehavior', { behavior: 'deny', ...context });
      return await (await this.openTab(context.browserContextId)).convert(job);
    } finally {
      this.connection.send('Target.disposeBrowserContext', context).catch(() => {});
    }
  }

  worn(): boolean {
    return this.jobs >= MAX_JOBS;
  }

  pulse(): number | undefined {
    this.connection?.send('Browser.getVersion').catch(() => {});
    return this.jobs > 0 ? this.pipe?.heard : undefined;
  }

  stop(): Promise<void> {
    return this.enclosure.close();
  }

  private async start(sandbox: boolean): Promise<void> {
    const { folder } = this.enclosure;
    const args = [...FLAGS, `--user-data-dir=${join(folder, 'profile')}`, ...(sandbox ? [] : ['--no-sandbox'])];
    const env = {
      ...converterEnvironment(),
      CHROME_CONFIG_HOME: folder,
      BREAKPAD_DUMP_LOCATION: folder,
      ...SHORT_TMPDIR,
    };
    const child = this.enclosure.spawn(this.program, args, {
      env,
      stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
    });
    let said = '';
    child.stderr?.on('data', (chunk) => {
      said = `${said}${chunk}`.slice(0, 4000);
    });
    const ended = new Promise<string>((resolve) => {
      child.once('close', (code, signal) => resolve(`it ended with ${signal ?? `code ${code}`}`));
    });
    const { Connection } = await import('puppeteer-core');
    this.pipe = new Pipe(child.stdio[3] as Writable, child.stdio[4] as Readable);
    // The pool does the timing.
    this.connection = new Connection('', this.pipe, 0, 0);
    const denied = this.connection.send('Browser.setDownloadBehavior', { behavior: 'deny' });
    const failure = await Promise.race([denied.then(() => undefined).catch(() => ended), ended]);
    if (failure) {
      // Many containers forbid the sandbox. A page without scripts may do without it.
      if (sandbox && !this.scripts && /sandbox|namespace/i.test(said)) return this.start(false);
      throw new Error(`${failure}${said && ` (${said.trim().slice(0, 300)})`}`);
    }
    void ended.then((reason) => this.lose(new Error(reason)));
    if (!this.scripts) this.tab = await this.openTab();
  }

  private openTab(context?: string): Promise<Tab> {
    return Tab.open(this.connection, this.scripts, () => this.lose(new Error('its page crashed')), context);
  }
}
