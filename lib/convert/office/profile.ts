import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Enclosure } from '../enclosure.js';
import type { OfficeInstallation } from '../programs.js';

type Settings = Record<string, Record<string, string | number | boolean>>;

const SETTINGS: Settings = {
  'Office.Common/Security/Scripting': {
    DisableMacrosExecution: true,
    MacroSecurityLevel: 3,
    BlockUntrustedRefererLinks: true,
    DisableActiveContent: true,
  },
  // Both values mean "never".
  'Office.Writer/Content/Update': { Link: 2 },
  'Office.Calc/Content/Update': { Link: 1 },
  'Office.Common/Misc': { UseLocking: false, FirstRun: false, UseOpenCL: false, ShowTipOfTheDay: false },
  'Office.Common/History': { PickListSize: 0 },
  'Office.Common/Undo': { Steps: 0 },
  'Office.Common/Save/Document': { GenerateThumbnail: false, CreateBackup: false },
  'Office.Common/Save/URL': { FileSystem: false, Internet: false },
  'Office.Recovery/RecoveryInfo': { Enabled: false },
  'Office.Recovery/AutoSave': { Enabled: false },
  'Office.Linguistic/SpellChecking': { IsSpellAuto: false },
  'Office.Linguistic/GrammarChecking': { IsAutoCheck: false },
  'Setup/L10N': { ooSetupSystemLocale: 'en-US', ooLocale: 'en-US' },
  'Setup/Office': { ooSetupInstCompleted: true, MigrationCompleted: true },
};

const profileUrl = (enclosure: Enclosure): string => pathToFileURL(join(enclosure.folder, 'profile')).href;

/** Such as `7.4`. */
export function officeVersion({ launcher }: OfficeInstallation): string | undefined {
  for (const file of ['bootstraprc', 'bootstrap.ini', '../Resources/bootstraprc']) {
    try {
      return /^ProductKey=.*?(\d+\.\d+)/m.exec(readFileSync(join(dirname(launcher), file), 'utf8'))?.[1];
    } catch {
      // Each system keeps the file in one of these places.
    }
  }
  return undefined;
}

/** Writes a private profile, and returns the argument that selects it. The user's own LibreOffice never sees it. */
export function prepareProfile(enclosure: Enclosure, installation: OfficeInstallation): string {
  // A profile that has seen this version skips seconds of first-start work.
  const settings = { ...SETTINGS, 'Setup/Product': { ooSetupLastVersion: officeVersion(installation) ?? '99.9' } };
  const items = Object.entries(settings).flatMap(([path, values]) =>
    Object.entries(values).map(
      ([name, value]) =>
        `<item oor:path="/org.openoffice.${path}"><prop oor:name="${name}" oor:op="fuse"><value>${value}</value></prop></item>`,
    ),
  );
  const user = join(enclosure.folder, 'profile', 'user');
  mkdirSync(user, { recursive: true });
  writeFileSync(
    join(user, 'registrymodifications.xcu'),
    `<?xml version="1.0" encoding="UTF-8"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">${items.join('')}</oor:items>`,
  );
  return `-env:UserInstallation=${profileUrl(enclosure)}`;
}

/** LibreOffice makes its sockets in /tmp whatever TMPDIR says, and names one after a hash of its profile's URL. */
export function socketFiles(enclosure: Enclosure): string[] {
  if (!process.getuid) return [];
  const digest = createHash('md5').update(profileUrl(enclosure), 'utf16le').digest();
  const names = [enclosure.name, `SingleOfficeIPC_${[...digest].map((byte) => byte.toString(16)).join('')}`];
  return ['/tmp', '/var/tmp'].flatMap((folder) => names.map((name) => `${folder}/OSL_PIPE_${process.getuid?.()}_${name}`));
}

