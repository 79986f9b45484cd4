// What `platen doctor` finds out.
import { spawnSync } from 'node:child_process';
import { checkFonts, type FontStatus } from '../convert/fonts.js';
import { kernelConfines } from '../convert/office/confinement.js';
import { officeVersion } from '../convert/office/profile.js';
import {
  findChromium,
  findLibreOffice,
  installCommand,
  missingProgramError,
  type OfficeInstallation,
} from '../convert/programs.js';
import { fontsOf } from '../formats/conversion/font-names.js';
import { SAMPLES } from '../formats/conversion/samples.js';
import { DEFAULT_LIMITS } from '../problems/limits.js';
import { messageOf } from '../problems/problem.js';
import type { ConvertOptions } from './api.js';
import { Conversion } from './conversion.js';

export interface Finding {
  subject: string;
  /** A warning leaves Platen usable. */
  level: 'ok' | 'warning' | 'error';
  detail: string;
}

/** Each of LibreOffice's applications is a package of its own on Linux. */
const APPLICATIONS = [
  { subject: 'Text to PDF', extension: 'txt' },
  { subject: 'Sheet to PDF', extension: 'csv' },
  { subject: 'Slides to PDF', extension: 'fodp' },
] as const;

export async function trial(subject: string, convert: () => Promise<{ content: Buffer }>): Promise<Finding> {
  const start = performance.now();
  try {
    const { content } = await convert();
    if (!content.subarray(0, 5).equals(Buffer.from('%PDF-'))) throw new Error('The result is no PDF.');
    return { subject, level: 'ok', detail: `${Math.round(performance.now() - start)} ms` };
  } catch (error) {
    return { subject, level: 'error', detail: messageOf(error) };
  }
}

export async function* examineSystem(): AsyncGenerator<Finding> {
  yield { subject: 'Node.js', level: 'ok', detail: `${process.versions.node} on ${process.platform} ${process.arch}` };
  const conversion = new Conversion({}, DEFAULT_LIMITS);
  const toPdf = (extension: keyof typeof SAMPLES, options?: ConvertOptions) => () =>
    conversion.finish(
      { content: Buffer.from(SAMPLES[extension]), extension },
      { convertTo: 'pdf', timeout: 120_000, ...options },
    );
  try {
    const office = findLibreOffice();
    if (office) {
      yield* examineOffice(office);
      for (const { subject, extension } of APPLICATIONS) {
        yield await trial(subject, toPdf(extension));
      }
    } else
      yield {
        subject: 'LibreOffice',
        level: 'error',
        detail: missingProgramError('LibreOffice', undefined).message.replace('This conversion', 'Conversion'),
      };

    const chromium = findChromium();
    if (chromium) {
      yield { subject: 'Chromium', level: 'ok', detail: chromium };
      yield await trial('HTML to PDF', toPdf('html', { converter: 'C' }));
    } else {
      const detail = `not found, so HTML goes through LibreOffice, which knows little CSS. Install it with "${installCommand('Chromium')}".`;
      yield { subject: 'Chromium', level: 'warning', detail };
    }
  } finally {
    await conversion.close();
  }
}

function* examineOffice(office: OfficeInstallation): Generator<Finding> {
  yield {
    subject: 'LibreOffice',
    level: 'ok',
    detail: `${officeVersion(office) ?? 'unknown version'} at ${office.launcher}`,
  };
  const python = office.pythons.find((each) => spawnSync(each, ['-c', 'import uno']).status === 0);
  const slow =
    'not found, so LibreOffice starts anew for each document and tables of contents are not updated. Install python3-uno, or set PLATEN_PYTHON.';
  yield { subject: 'Python bridge', level: python ? 'ok' : 'warning', detail: python ?? slow };
  if (process.platform !== 'linux' || !python) return;
  yield kernelConfines(office)
    ? {
        subject: 'Confinement',
        level: 'ok',
        detail: 'the kernel has Landlock, which keeps LibreOffice from your files',
      }
    : {
        subject: 'Confinement',
        level: 'warning',
        detail:
          'Landlock is not available, so only settings and the removal of links keep LibreOffice from your files.',
      };
}

export async function examineFonts(template: Buffer): Promise<Finding[]> {
  const fonts = await checkFonts(await fontsOf(template, DEFAULT_LIMITS), findLibreOffice());
  return fonts.map((font) => ({ subject: `Font ${font.name}`, ...verdict(font) }));
}

function verdict({ installed, substitute, sameWidths }: FontStatus): Omit<Finding, 'subject'> {
  if (installed) return { level: 'ok', detail: 'installed' };
  if (sameWidths) return { level: 'ok', detail: `missing, but ${substitute} stands in with the same widths` };
  return {
    level: 'warning',
    detail: `missing. ${substitute ?? 'Another font'} stands in, so lines and pages may break elsewhere.`,
  };
}
