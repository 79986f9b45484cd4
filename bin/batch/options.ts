// From the flags of "platen batch" to its options.
import { randomBytes } from 'node:crypto';
import { parse } from 'node:path';
import type { BatchOptions, MailOptions, VerifyOptions } from '../../lib/batch/options.js';
import { decodeText } from '../../lib/markup/decode.js';
import { Records } from '../../lib/store/jobs/records.js';
import type { Store } from '../../lib/store/store.js';
import type { ConvertFlags, RenderFlags, TableFlags, TemplateFlags } from '../terminal/flags.js';
import { readInput } from '../terminal/input.js';
import { printWarnings, UsageError } from '../terminal/messages.js';
import { renderOptionsOf } from '../terminal/options.js';

export interface BatchFlags extends TemplateFlags, ConvertFlags, RenderFlags, TableFlags {
  output?: string;
  name?: string;
  column?: Record<string, string>;
  thumbnail?: boolean;
  dryRun?: boolean;
  verify?: boolean;
  verifyUrl?: string;
  public?: string[];
  issuer?: string;
  expires?: string;
  series?: string;
  data?: string;
  mailTo?: string;
  mailFrom?: string;
  mailSubject: string;
  mailBody: string;
  smtp?: string;
  mailRate: number;
  mailTries: number;
  resendUnconfirmed?: boolean;
}

const LOCAL_SERVER = 'http://127.0.0.1:4000';

/** Without a store, ids are made up and nothing is recorded. */
export async function batchOptionsOf(
  template: string,
  rows: string,
  flags: BatchFlags,
  store: Store | undefined,
): Promise<BatchOptions> {
  const { column: columns, encoding, separator, sheet, dates, decimal } = flags;
  const render = await renderOptionsOf(flags, /\.pdf$/i.test(flags.output ?? '') ? 'pdf' : undefined);
  return {
    template,
    rows: rows === '-' ? { bytes: await readInput(rows), name: 'Standard input' } : rows,
    rowOptions: { columns, encoding, separator, sheet, dates, decimal },
    render,
    name: flags.name ?? render.reportName,
    thumbnail: flags.thumbnail,
    mail: await mailOptionsOf(flags),
    verify: await verifyOptionsOf(template, flags, store),
  };
}

async function mailOptionsOf(flags: BatchFlags): Promise<MailOptions | undefined> {
  const { mailTo: to, smtp: url = '', mailFrom: from = '', mailBody } = flags;
  if (to === undefined) return undefined;
  if (!flags.dryRun && !(url && from)) {
    throw new UsageError('--mail-to needs a mail server and a sender: add --smtp smtp://host:587 and --mail-from.');
  }
  const extension = /^[^\n{]*\.(txt|html?)$/i.exec(mailBody)?.[1];
  const isFile = extension !== undefined && !/:\/\//.test(mailBody);
  return {
    url,
    from,
    to,
    subject: flags.mailSubject,
    body: isFile ? decodeText(await readInput(mailBody), mailBody) : mailBody,
    isHtml: isFile && extension.toLowerCase() !== 'txt',
    rate: flags.mailRate,
    tries: flags.mailTries,
    resendUnconfirmed: flags.resendUnconfirmed,
  };
}

async function verifyOptionsOf(template: string, flags: BatchFlags, store?: Store): Promise<VerifyOptions | undefined> {
  const { public: fields, issuer, expires, series = parse(template).name, verifyUrl = LOCAL_SERVER } = flags;
  if (!flags.verify) {
    if (fields || issuer || expires || flags.series) {
      throw new UsageError('--public, --issuer, --expires and --series describe a record. Add --verify.');
    }
    return undefined;
  }
  if (!/^https?:\/\/[^?#\s]+$/.test(verifyUrl) || !URL.canParse(verifyUrl)) {
    throw new UsageError(`--verify-url must look like https://documents.example.com, not "${verifyUrl}".`);
  }
  if (!flags.verifyUrl) {
    const message = `The documents will point to ${LOCAL_SERVER}, which opens on this machine only. Set --verify-url to the public address of your server.`;
    printWarnings([{ code: 'local-verify-url', message }]);
  }
  const records = store && (await Records.open(store.database));
  return {
    series,
    fields,
    issuer,
    expires,
    publicUrl: verifyUrl,
    secret: (await store?.secret('records')) ?? randomBytes(32),
    record: async (claim, sha256) => records?.issue(claim, sha256),
  };
}
