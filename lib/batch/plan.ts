// Everything that a batch knows before it renders: the templates, the rows, and what each row is to become.
import { readFile } from 'node:fs/promises';
import type { Engine, RenderOptions, Template } from '../engine/api.js';
import { PlatenError, type Problem } from '../problems/problem.js';
import { sha256 } from './hash.js';
import { numberedStem, safeStem } from './names.js';
import type { BatchOptions } from './options.js';
import { valueAt } from './rows/fields.js';
import { openRows, type Rows } from './rows/open.js';
import type { Row } from './rows/row.js';
import { compileText, type TextTemplate } from './text-template.js';
import { translationsBeside } from './translations.js';
import {
  type Claim,
  canonical,
  checkVerifiedColumns,
  claimOf,
  verificationSchema,
  verifyUrlOf,
} from './verification.js';

export interface Task {
  position: number;
  row: Row;
  complement: object;
  /** Safe, but perhaps not yet unique. */
  stem: string;
  /** Differs when the document would. */
  fingerprint: string;
  claim?: Claim;
}

export interface Plan {
  /** It has no defaults of conversion, so that a dry run can render without one. */
  template: Template;
  rows: Rows;
  /** As far as it can be told before a document is made. */
  extension: string;
  letter?: Record<'to' | 'subject' | 'body', TextTemplate>;
  /** Throws the cause if the row can give no document. */
  taskOf(row: Row, position: number): Promise<Task>;
  /** Two ways to know a row again: one outlasts a change to the template, the other one to columns that it ignores. */
  identitiesOf(row: Row): unknown[];
}

const TRANSLATES = /\bt\s*\(|:\s*t\b/;

export async function makePlan(engine: Engine, options: BatchOptions, warn: (problem: Problem) => void): Promise<Plan> {
  const { render = {}, verify, mail } = options;
  const template = await engine.compile(options.template, withoutConversion(render));
  const inspection = template.inspect();
  const texts = [...inspection.tags.map(({ tag }) => tag), options.name, mail?.to, mail?.subject, mail?.body];
  const translates = inspection.translationKeys.length > 0 || TRANSLATES.test(texts.join('\n'));
  const translations = translates ? translationsBeside(options.template, render) : render.translations;
  const text = (source: string, what: string, extension?: string): Promise<TextTemplate> =>
    compileText(engine, source, what, { ...withoutConversion(render), translations, extension }, warn);
  const name = options.name === undefined ? undefined : await text(options.name, 'The file name');
  const letter = mail && {
    to: await text(mail.to, 'The mail address'),
    subject: await text(mail.subject, 'The mail subject'),
    body: await text(mail.body, 'The mail body', mail.isHtml ? 'html' : undefined),
  };

  const schemas = [inspection, name, letter?.to, letter?.subject, letter?.body].map((each) => each?.schema);
  const rows = await openRows(options.rows, {
    ...options.rowOptions,
    keepOriginal: mail !== undefined,
    blanks: render.strict ? 'fail' : 'warn',
    schemas: [...schemas, verify && verificationSchema(verify)],
  });
  checkRows(rows);
  if (verify) checkVerifiedColumns(verify, rows);
  for (const problem of [...inspection.problems, ...rows.warnings]) warn(problem);

  const extension = extensionFor(render, inspection.format);
  const paths = rows.columns.flatMap(({ key }) => (key === undefined ? [] : [key.split('.')]));
  const recipe =
    sha256(await readFile(options.template)) + JSON.stringify({ ...render, translations, signal: undefined });
  return {
    template,
    rows,
    extension,
    letter,
    identitiesOf({ data, original = data }) {
      const used =
        paths.length > 0 ? Object.fromEntries(paths.map((path) => [path.join('.'), valueAt(data, path)])) : data;
      return [original, used].map((values, way) => [way, canonical(values), canonical(render.complement)]);
    },
    async taskOf(row, position) {
      if (row.problem) throw new PlatenError(row.problem);
      const claim = verify && claimOf(row.data, render.complement, verify, verify.secret);
      const issued = verify && claim && { id: claim.id, verifyUrl: verifyUrlOf(verify.publicUrl, claim.id) };
      const complement = { ...(render.complement as object), ...issued };
      const wanted = (await name?.fill(row.data, complement)) ?? '';
      const stem = safeStem(wanted, extension, numberedStem(position, rows.count));
      return {
        position,
        row,
        complement,
        stem,
        claim,
        fingerprint: sha256(recipe + JSON.stringify([row.data, issued])),
      };
    },
  };
}

/** Rows that fill none of the template's keys would give a pile of blank documents. */
export function checkRows(rows: Rows): void {
  if (rows.count === 0)
    throw new PlatenError({ code: 'no-rows', message: 'There are no rows to make documents from.' });
  if (rows.missing.length === 0 || rows.columns.some(({ key }) => key !== undefined)) return;
  const headers = rows.columns.map(({ header }) => `"${header}"`).slice(0, 20);
  throw new PlatenError({
    code: 'missing-column',
    message: `No column matches a key of the template. It reads ${rows.missing.join(', ')}; the rows have ${headers.join(', ') || 'no columns'}.`,
  });
}

export function withoutConversion(options: RenderOptions): RenderOptions {
  const { convertTo, converter, watermark, hardRefresh, complement, reportName, ...rest } = options;
  return rest;
}

function extensionFor({ convertTo }: RenderOptions, format: string): string {
  const wanted = typeof convertTo === 'object' ? convertTo.formatName : convertTo;
  return (wanted ?? (format === 'json' ? 'pdf' : format)).toLowerCase().replace(/\W/g, '');
}
