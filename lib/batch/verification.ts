// What makes a document verifiable: its id, and the record that says it was issued.
import { createHmac } from 'node:crypto';
import { printed } from '../../formatters/values.js';
import { suggestion } from '../problems/nearest.js';
import { PlatenError } from '../problems/problem.js';
import { causeOf } from './failure.js';
import { DateReader } from './rows/dates.js';
import { isBag, loose, setValue, valueAt } from './rows/fields.js';
import type { Rows } from './rows/open.js';
import type { Row } from './rows/row.js';

export interface Verification {
  /** Documents of different series never share an id, though their rows be the same. */
  series: string;
  /** The keys whose values the public page shows. */
  fields?: string[];
  issuer?: string;
  /** An ISO 8601 date, or a tag such as `{d.validUntil}`. */
  expires?: string;
}

export interface Claim {
  id: string;
  series: string;
  issuer: string | null;
  fields: Record<string, string>;
  expiresAt: number | null;
}

/** Crockford's base 32, which leaves out the letters that people misread. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const DAY = 86_400_000;

const pathOf = (key: string): string[] => key.replace(/^\{?\s*d\.|\s*\}$/g, '').split('.');
const expiryPath = ({ expires }: Verification): string[] | undefined =>
  expires && /^\{\s*d\.[^{}:]+\}$/.test(expires) ? pathOf(expires) : undefined;

/** The keys that verification reads, so that columns are matched to them as to the template's. */
export function verificationSchema(verification: Verification): object {
  const schema = {};
  const add = (path: string[], leaf: object): void =>
    setValue(
      schema,
      path.flatMap((name) => ['properties', name]),
      leaf,
    );
  for (const key of verification.fields ?? []) add(pathOf(key), {});
  const expiry = expiryPath(verification);
  if (expiry) add(expiry, { format: 'date-time' });
  else expiryOf(verification.expires);
  return schema;
}

/** A record that lacks what its issuer chose would be of no use, so that is an error before anything is issued. */
export function checkVerifiedColumns(verification: Verification, rows: Rows): void {
  const paths = [...(verification.fields ?? []).map(pathOf), expiryPath(verification)];
  const key = paths.map((path) => path?.join('.') ?? '').find((each) => rows.missing.includes(each));
  if (key === undefined) return;
  const headers = rows.columns.map(({ header }) => header);
  const message = `The verification record is to hold "${key}", but the rows have no such column.${suggestion(key, headers)}`;
  throw new PlatenError({ code: 'missing-column', message });
}

/** The rows, with a problem for each whose date of expiry is none. */
export async function* withCheckedExpiry(rows: AsyncIterable<Row>, verification: Verification): AsyncIterable<Row> {
  const path = expiryPath(verification);
  for await (const row of rows) {
    try {
      if (path) expiryOf(valueAt(row.data, path));
    } catch (error) {
      row.problem ??= causeOf(error);
    }
    yield row;
  }
}

/** The id has 100 bits, and depends only on the secret, the series, the row and the complement. */
export function claimOf(row: unknown, complement: unknown, verification: Verification, secret: Buffer): Claim {
  const { series, issuer = null, fields = [] } = verification;
  const digest = createHmac('sha256', secret)
    .update(JSON.stringify([series, canonical(row), canonical(complement ?? {})]))
    .digest();
  const letters = Array.from(digest.subarray(0, 20), (byte) => ALPHABET[byte % 32]).join('');
  const values = fields.map((key) => [pathOf(key).join('.'), printed(valueAt(row, pathOf(key))) ?? '']);
  const expiry = expiryPath(verification);
  return {
    id: grouped(letters),
    series,
    issuer,
    fields: Object.fromEntries(values),
    expiresAt: expiryOf(expiry ? valueAt(row, expiry) : verification.expires),
  };
}

/** An id as a person may type it from paper, in its stored form. */
export function normalizeId(typed: string): string {
  return grouped(typed.toUpperCase().replace(/[\s-]/g, '').replace(/[IL]/g, '1').replaceAll('O', '0'));
}

export function verifyUrlOf(publicUrl: string, id: string): string {
  return `${publicUrl.replace(/\/+$/, '')}/verify/${id}`;
}

const grouped = (letters: string): string => letters.replace(/.{5}(?=.)/g, '$&-');

/** The same for a row in any file format, column order or spelling of the headers. */
export function canonical(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(canonical);
  if (!isBag(value)) return printed(value);
  const entries = Object.entries(value).filter(([, each]) => each !== '' && each !== null && each !== undefined);
  return [...new Set(entries.map(([key, each]) => JSON.stringify([loose(key), canonical(each)])))].sort();
}

/** A day with no time lasts to its end, in UTC. */
function expiryOf(value: unknown): number | null {
  if (value === undefined || value === null || value === '') return null;
  const iso = /^\d{4}-/.test(String(value)) ? new DateReader().readings(String(value))[0]?.value : undefined;
  if (typeof iso !== 'string') {
    const message = `"${value}" is no date of expiry. Write a date such as 2030-12-31, or a tag such as {d.validUntil}.`;
    throw new PlatenError({ code: 'invalid-date', message });
  }
  if (!iso.includes('T')) return Date.parse(iso) + DAY - 1;
  return Date.parse(/T.*[Z+-]/.test(iso) ? iso : `${iso}Z`);
}
