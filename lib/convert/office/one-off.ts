import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Enclosure } from '../enclosure.js';
import { converterEnvironment } from '../environment.js';
import type { Worker } from '../pool.js';
import type { OfficeInstallation } from '../programs.js';
import { type Export, type OfficeConverter, type OfficeJob, unreadableError } from './job.js';
import { prepareProfile, socketFiles } from './profile.js';

const SCRIPT = fileURLToPath(new URL('one-off-child.cjs', import.meta.url));
/** The script's exit code for a LibreOffice that ran to its end and wrote nothing. */
const REFUSED = 65;
/** Without the bridge, nothing can ask for it later. */
const ALWAYS_RECALCULATE = { 'Office.Calc/Formula/Load': { OOXMLRecalcMode: 0, ODFRecalcMode: 0 } };

/**
 * Where LibreOffice has no Python bridge, libreoffice-convert starts it for each document. That library can neither
 * stop its process nor clean up after a kill, so it runs in a child of our own.
 */
export class OneOffOffice implements Worker, OfficeConverter {
  readonly ready = Promise.resolve();
  readonly lost = new Promise<never>(() => {});
  private readonly enclosure = new Enclosure(socketFiles);

  constructor(private readonly installation: OfficeInstallation) {}

  async convert(job: OfficeJob): Promise<Buffer> {
    // LibreOffice would open it as plain text, and here nothing can ask it whether it did. SYLK and DIF are text.
    if (!job.import && /^(?!ID;|TABLE\r?\n)[^<{%\0][^\0]*$/.test(job.content.toString('utf8', 0, 4096).trim()))
      throw unreadableError(job);
    const file = join(this.enclosure.folder, 'document');
    const reading = job.import && `--infilter=${[job.import.filter, job.import.options].filter(Boolean).join(':')}`;
    const request = {
      file,
      // The result is written beside it, under the target's extension.
      fileName: job.extension === job.targetExtension ? 'document.source' : `document.${job.extension}`,
      // Given as the library's own `filter`, a name with a space would be quoted, which no shell then undoes.
      format: [job.targetExtension, ...filterArguments(Object.values(job.exports))].join(':'),
      launcher: this.installation.launcher,
      profile: prepareProfile(this.enclosure, this.installation, ALWAYS_RECALCULATE),
      args: reading ? [reading] : [],
    };
    try {
      await writeFile(file, job.content);
      const env = { ...converterEnvironment(), ELECTRON_RUN_AS_NODE: '1' };
      const child = this.enclosure.spawn(process.execPath, [SCRIPT], { env, stdio: ['pipe', 'ignore', 'ignore'] });
      child.stdin?.end(JSON.stringify(request));
      const code = await new Promise((resolve) => child.once('close', resolve));
      if (code === REFUSED) throw unreadableError(job);
      if (code !== 0) throw new Error('it ended before its work was done');
      return await readFile(file);
    } finally {
      await rm(file, { force: true });
    }
  }

  worn(): boolean {
    return false;
  }

  pulse(): undefined {
    return undefined;
  }

  stop(): Promise<void> {
    return this.enclosure.close();
  }
}

/** The first export is the one for the kind that the extension suggests. */
function filterArguments([writing]: Export[]): string[] {
  if (!writing) return [];
  if (writing.options) return [writing.filter, writing.options];
  const typed = Object.entries(writing.data ?? {}).map(([name, value]) => {
    const type = typeof value === 'number' ? 'long' : typeof value;
    return [name, { type, value: String(value) }];
  });
  return typed.length > 0 ? [writing.filter, JSON.stringify(Object.fromEntries(typed))] : [writing.filter];
}
