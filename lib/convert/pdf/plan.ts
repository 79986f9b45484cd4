import type { Problem } from '../../problems/problem.js';
import { type FormatOptions, optionError, readOptions } from '../format-options.js';
import { isArchival, type Request } from '../request.js';
import type { Amendments } from './amend.js';
import { PROTECTION_OPTIONS, protectionOf } from './protection.js';

/** Shares out the work on a PDF: the options that its converter takes, and what is done to the file afterwards. */
export interface PdfPlan {
  options: FormatOptions;
  amendments?: Amendments;
}

export function planPdf(
  { route, target, formatOptions }: Request,
  mark: string | undefined,
  warnings: Problem[],
): PdfPlan {
  const watermark = mark?.trim() ? mark : undefined;
  if (target !== 'pdf') {
    if (watermark)
      warnings.push({ code: 'ignored-option', message: `A watermark is drawn only on a PDF, and this is ${target}.` });
    if (formatOptions.DocumentOpenPassword) throw optionError('DocumentOpenPassword', 'protects only a PDF');
    return { options: formatOptions };
  }
  const entries = Object.entries(formatOptions);
  const locks = entries.filter(([name]) => Object.hasOwn(PROTECTION_OPTIONS, name));
  let protection = protectionOf(readOptions(Object.fromEntries(locks), PROTECTION_OPTIONS, warnings));
  let options = Object.fromEntries(entries.filter((entry) => !locks.includes(entry)));
  const archival = isArchival(options) ? Number(options.SelectPdfVersion) : undefined;
  if (archival && protection) throw optionError('SelectPdfVersion', 'asks for PDF/A, which cannot have a password');
  if (archival && route !== 'office')
    throw optionError('SelectPdfVersion', 'asks for PDF/A, which only LibreOffice writes, from an office or HTML file');
  let pageRange: string | undefined;
  if (route === 'office') {
    if (protection && !watermark) [options, protection] = [{ ...options, ...protection }, undefined];
  } else if (route !== 'chromium') {
    pageRange = readOptions(options, { ...PROTECTION_OPTIONS, PageRange: 'text' }, warnings).PageRange as
      | string
      | undefined;
    options = {};
  }
  return {
    options,
    amendments: watermark || protection || pageRange ? { watermark, archival, protection, pageRange } : undefined,
  };
}
