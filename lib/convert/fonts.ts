import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { findProgram, type OfficeInstallation } from './programs.js';

export interface FontStatus {
  name: string;
  installed: boolean;
  /** What is drawn in its place, where the system can tell. */
  substitute?: string;
  /** Whether the substitute's letters are as wide, so that lines and pages break in the same places. */
  sameWidths?: boolean;
}

const SAME_WIDTHS: Readonly<Record<string, RegExp>> = {
  calibri: /^Carlito$/,
  cambria: /^Caladea$/,
  arial: /^(Liberation Sans|Arimo)$/,
  'arial narrow': /^Liberation Sans Narrow$/,
  helvetica: /^(Liberation Sans|Arimo|Nimbus Sans)$/,
  'times new roman': /^(Liberation Serif|Tinos)$/,
  'courier new': /^(Liberation Mono|Cousine)$/,
  georgia: /^Gelasio$/,
};

export async function checkFonts(names: string[], office: OfficeInstallation | undefined): Promise<FontStatus[]> {
  const [list, match] = [findProgram('fc-list'), findProgram('fc-match')];
  const ask = (program: string, ...args: string[]): string =>
    execFileSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 26 });
  const families = list ? ask(list, '--format=%{family},').split(',') : await familiesInFolders(office);
  const installed = new Set(families.map((family) => family.toLowerCase()));
  return names.map((name) => {
    if (installed.has(name.toLowerCase())) return { name, installed: true };
    const substitute = match && ask(match, '--format=%{family[0]}', '--', name.replace(/[\\\-:,]/g, '\\$&'));
    const twin = Object.hasOwn(SAME_WIDTHS, name.toLowerCase()) ? SAME_WIDTHS[name.toLowerCase()] : undefined;
    return { name, installed: false, substitute, sameWidths: twin?.test(substitute ?? '') };
  });
}

/** macOS and Windows have no fontconfig. */
async function familiesInFolders(office: OfficeInstallation | undefined): Promise<string[]> {
  const { openSync } = await import('fontkit');
  const { WINDIR = 'C:/Windows', LOCALAPPDATA = '' } = process.env;
  const folders = [
    ...['/System/Library/Fonts', '/Library/Fonts', '/usr/share/fonts', join(homedir(), 'Library/Fonts')],
    ...[join(WINDIR, 'Fonts'), join(LOCALAPPDATA, 'Microsoft/Windows/Fonts')],
    ...(office ? [join(dirname(office.launcher), '../Resources/fonts')] : []),
  ];
  const files = folders
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)));
  return files
    .filter((file) => /\.(ttf|otf|ttc)$/i.test(file))
    .flatMap((file) => {
      try {
        const opened = openSync(file);
        return ('fonts' in opened ? opened.fonts : [opened]).map((font) => String(font.familyName));
      } catch {
        return [];
      }
    });
}
