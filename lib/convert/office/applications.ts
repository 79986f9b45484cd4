// Linux distributions ship Writer, Calc, Impress and Draw apart. Without one, LibreOffice takes its files for damaged.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PlatenError } from '../../problems/problem.js';
import type { OfficeInstallation } from '../programs.js';
import type { DocumentKind } from '../targets.js';
import type { OfficeJob } from './job.js';

const APPLICATIONS: Record<DocumentKind, string> = {
  document: 'Writer',
  web: 'Writer',
  spreadsheet: 'Calc',
  presentation: 'Impress',
  graphics: 'Draw',
};

/** The error for a job whose application is not installed. Undefined if it is, or if nothing tells. */
export function missingApplication({ launcher }: OfficeInstallation, job: OfficeJob): PlatenError | undefined {
  const isRegistered = (name: string): boolean => existsSync(join(dirname(launcher), `../share/registry/${name}.xcd`));
  const [kind, ...others] = Object.keys(job.exports) as DocumentKind[];
  if (!kind || others.length > 0) return undefined;
  const name = APPLICATIONS[kind];
  if (!isRegistered('main') || isRegistered(name.toLowerCase())) return undefined;
  const message = `This conversion needs LibreOffice ${name}, which is not installed. Install the package libreoffice-${name.toLowerCase()}.`;
  return new PlatenError({ code: 'libreoffice-missing', message });
}
