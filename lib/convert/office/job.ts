import { PlatenError } from '../../problems/problem.js';
import type { DocumentKind } from '../targets.js';

export interface Export {
  filter: string;
  /** For the filters that take their settings as one string. */
  options?: string;
  data?: Record<string, unknown>;
}

/** One pass through LibreOffice. */
export interface OfficeJob {
  content: Buffer;
  extension: string;
  /** How to read a file whose content does not say. */
  import?: { filter: string; options?: string };
  /** It is known to be a text document with nothing to refresh. */
  fieldless?: boolean;
  /** How to write it, for each kind of document that it may turn out to be. */
  exports: Partial<Record<DocumentKind, Export>>;
  targetExtension: string;
}

export interface OfficeConverter {
  convert(job: OfficeJob): Promise<Buffer>;
}

export function unreadableError({ extension }: OfficeJob): PlatenError {
  return new PlatenError({
    code: 'unreadable-document',
    message: `LibreOffice cannot open this ${extension.toUpperCase()} file. It is damaged, or of another format.`,
  });
}

export function unwritableError({ extension, targetExtension }: OfficeJob, detail: string): PlatenError {
  return new PlatenError({
    code: 'conversion-failed',
    message: `LibreOffice could not write this ${extension.toUpperCase()} file as ${targetExtension.toUpperCase()}: ${detail}`,
  });
}
