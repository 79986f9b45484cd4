// Finds LibreOffice and Chromium without starting them.
import { accessSync, constants, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { PlatenError } from '../problems/problem.js';

export interface OfficeInstallation {
  /** The command that a person would run. */
  launcher: string;
  /** The program behind it, which starts sooner. */
  binary: string;
  /** Interpreters that may have LibreOffice's Python bridge, the likeliest first. */
  pythons: string[];
}

const { env, platform } = process;
const EXE = platform === 'win32' ? '.exe' : '';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

const onPath = (...names: string[]): string[] =>
  names.flatMap((name) => (env.PATH ?? '').split(delimiter).flatMap((dir) => (dir ? join(dir, name + EXE) : [])));

const inApplications = (path: string): string[] =>
  platform === 'darwin' ? [join('/Applications', path), join(homedir(), 'Applications', path)] : [];

const inProgramFiles = (path: string): string[] =>
  [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].flatMap((root) => (root ? join(root, path) : []));

/** The Document Foundation's own packages install to /opt/libreoffice<version>. */
function inOpt(): string[] {
  const folders = existsSync('/opt') ? readdirSync('/opt').filter((name) => name.startsWith('libreoffice')) : [];
  folders.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  return folders.map((name) => join('/opt', name, 'program/soffice'));
}

export function findProgram(name: string): string | undefined {
  return onPath(name).find(isProgram);
}

/** A setting is never passed over for another installation. It may be a path, a folder or a command's name. */
export function findLibreOffice(setting = env.PLATEN_LIBREOFFICE): OfficeInstallation | undefined {
  const inside = ['', `soffice${EXE}`, `program/soffice${EXE}`, 'Contents/MacOS/soffice'];
  const candidates = setting
    ? [...inside.map((path) => join(setting, path)), ...onPath(setting)]
    : [
        ...onPath('soffice', 'libreoffice'),
        ...inApplications('LibreOffice.app/Contents/MacOS/soffice'),
        ...inProgramFiles('LibreOffice/program/soffice.exe'),
        ...['/usr/lib', '/usr/lib64', '/usr/local/lib'].map((root) => `${root}/libreoffice/program/soffice`),
        ...inOpt(),
        '/snap/bin/libreoffice',
      ];
  const found = candidates.find(isProgram);
  if (!found) return undefined;
  const real = realpathSync(found);
  // A snap's command is a link to snap itself, which goes by the link's name.
  const launcher = /soffice[^/\\]*$/.test(real)
    ? real
    : realpathSync(dirname(found)) + found.slice(dirname(found).length);
  const folder = dirname(launcher);
  const binary = join(folder, 'soffice.bin');
  const pythons = env.PLATEN_PYTHON
    ? [env.PLATEN_PYTHON]
    : [
        join(folder, `python${EXE}`),
        join(folder, '../Resources/python'),
        // Homebrew's command is a script that runs the application.
        ...inApplications('LibreOffice.app/Contents/Resources/python'),
        '/usr/bin/python3',
        ...onPath('python3'),
      ];
  return {
    launcher,
    binary: platform === 'linux' && isProgram(binary) ? binary : launcher,
    pythons: [...new Set(pythons.filter(isProgram))],
  };
}

export function findChromium(setting = env.PLATEN_CHROMIUM): string | undefined {
  const names = ['chrome-headless-shell', 'chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome'];
  const candidates = setting
    ? [setting, ...onPath(setting)]
    : [
        ...onPath(...names, 'microsoft-edge'),
        ...['Chromium', 'Google Chrome', 'Microsoft Edge'].flatMap((name) =>
          inApplications(`${name}.app/Contents/MacOS/${name}`),
        ),
        ...inProgramFiles('Google/Chrome/Application/chrome.exe'),
        ...inProgramFiles('Microsoft/Edge/Application/msedge.exe'),
      ];
  return candidates.find(isProgram);
}

const INSTALL = {
  LibreOffice: {
    darwin: 'brew install --cask libreoffice',
    win32: 'winget install TheDocumentFoundation.LibreOffice',
    linux: 'sudo apt-get install libreoffice-writer libreoffice-calc libreoffice-impress python3-uno',
  },
  Chromium: {
    darwin: 'brew install --cask google-chrome',
    win32: 'winget install Google.Chrome',
    linux: 'sudo apt-get install chromium',
  },
};

export function installCommand(program: keyof typeof INSTALL): string {
  return INSTALL[program][platform === 'darwin' || platform === 'win32' ? platform : 'linux'];
}

export function missingProgramError(program: keyof typeof INSTALL, setting: string | undefined): PlatenError {
  const variable = `PLATEN_${program.toUpperCase()}`;
  const path = setting ?? env[variable];
  const option = program === 'Chromium' ? 'chromium' : 'libreOffice';
  return new PlatenError({
    code: `${program.toLowerCase()}-missing`,
    message:
      `This conversion needs ${program}, which was not found${path ? ` at "${path}"` : ''}. Install it with ` +
      `"${installCommand(program)}", or give its path in ${variable} or in converters.${option}.`,
  });
}
