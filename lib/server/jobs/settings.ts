import { PlatenError } from '../../problems/problem.js';

export interface JobSettings {
  queueUrl: string | undefined;
  /** Groups of documents that this process works on at once. With 0 it only takes requests. */
  lanes: number;
  /** Milliseconds of silence after which a worker's documents go to another. */
  lease: number;
  /** Milliseconds that a finished job and its files are kept. */
  retention: number;
  webhookSecret: Buffer | undefined;
}

const DAY = 86_400_000;

export function readJobSettings(): JobSettings {
  const secret = process.env.PLATEN_WEBHOOK_SECRET?.trim();
  // Standard Webhooks asks for 24 to 64 bytes.
  if (secret && !/^whsec_[A-Za-z0-9+/]{32,86}={0,2}$/.test(secret)) {
    const message = 'PLATEN_WEBHOOK_SECRET must be "whsec_" and then 24 to 64 random bytes in base64.';
    throw new PlatenError({ code: 'invalid-setting', message });
  }
  return {
    queueUrl: process.env.PLATEN_QUEUE_URL || undefined,
    lanes: whole('PLATEN_JOB_LANES', 2, 0, 64),
    lease: whole('PLATEN_JOB_LEASE', 30_000, 1000, 3_600_000),
    retention: whole('PLATEN_JOB_DAYS', 7, 1, 36_500) * DAY,
    webhookSecret: secret ? Buffer.from(secret.slice('whsec_'.length), 'base64') : undefined,
  };
}

function whole(variable: string, fallback: number, least: number, most: number): number {
  const given = process.env[variable] || fallback;
  const value = Number(given);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const message = `${variable} must be a whole number from ${least} to ${most}, not "${given}".`;
  throw new PlatenError({ code: 'invalid-setting', message });
}
