import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Enclosure } from '../enclosure.js';
import type { OfficeInstallation } from '../programs.js';

type Settings = Record<string, Record<string, string | number | boolean>>;

const SETTINGS: Settings = {
  // DisableActiveContent is not among them: it also turns charts and formulas into empty frames.
  'Office.Common/Security/Scripting': {
    DisableMacrosExecution: true,
    MacroSecurityLevel: 3,
    BlockUntrustedRefererLinks: true,
  },
  // Both values mean "never". Writer's are those of sw/inc/linkenum.hxx, where 2 is "always".
  'Office.Writer/Content/Update': { Link: 0 },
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

const PROVIDERS = '/org.openoffice.ucb.Configuration/ContentProviders/Local/SecondaryKeys/Office/ProviderData';
/** Those for HTTP, WebDAV, FTP, CMIS and GIO. The bridge also removes any that a version adds. */
const NETWORK_PROVIDERS = ['3', '4', '4a', '6', '12', '12a', '12b', '43', '999'];

const profileUrl = (enclosure: Enclosure): string => pathToFileURL(join(enclosure.folder, 'profile')).href;

/** Searches one of the files in which an installation describes itself. Each system has its own place for them. */
function installed({ launcher }: OfficeInstallation, name: string, pattern: RegExp): string | undefined {
  const places = [`${name}rc`, `${name}.ini`, `../Resources/${name}rc`].map((file) => join(dirname(launcher), file));
  const file = places.find(existsSync);
  return file && pattern.exec(readFileSync(file, 'utf8'))?.[1];
}

/** Such as `7.4`. */
export function officeVersion(installation: OfficeInstallation): string | undefined {
  return installed(installation, 'bootstrap', /^ProductKey=.*?(\d+\.\d+)/m);
}

/** Writes a private profile, and returns the argument that selects it. The user's own LibreOffice never sees it. */
export function prepareProfile(enclosure: Enclosure, installation: OfficeInstallation, more: Settings = {}): string {
  // A profile that has seen this version skips seconds of first-start work.
  const settings = {
    ...SETTINGS,
    ...more,
    'Setup/Product': { ooSetupLastVersion: officeVersion(installation) ?? '99.9' },
  };
  const items = Object.entries(settings).flatMap(([path, values]) =>
    Object.entries(values).map(
      ([name, value]) =>
        `<item oor:path="/org.openoffice.${path}"><prop oor:name="${name}" oor:op="fuse"><value>${value}</value></prop></item>`,
    ),
  );
  for (const number of NETWORK_PROVIDERS) {
    items.push(`<item oor:path="${PROVIDERS}"><node oor:name="Provider${number}" oor:op="remove"/></item>`);
  }
  const user = join(enclosure.folder, 'profile', 'user');
  mkdirSync(join(user, 'extensions'), { recursive: true });
  // Without this, LibreOffice takes itself for newly updated, and starts a second time.
  writeFileSync(join(user, 'extensions', 'buildid'), installed(installation, 'version', /^buildid=(.*)$/m) ?? '');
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
  // A user without an account, as in many containers, has no number in them.
  const starts = [`OSL_PIPE_${process.getuid()}`, 'OSL_PIPE'].flatMap((start) => [
    `/tmp/${start}`,
    `/var/tmp/${start}`,
  ]);
  return starts.flatMap((start) => names.map((name) => `${start}_${name}`));
}
