import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { OfficeInstallation } from '../programs.js';

export const CONFINE = fileURLToPath(new URL('confine.py', import.meta.url));

/** The binary is known only on Linux, and not for a snap, which has a confinement of its own. */
export function canBeConfined({ binary, pythons }: OfficeInstallation): boolean {
  return binary.endsWith('.bin') && pythons.length > 0;
}

/** Whether the kernel can keep LibreOffice from reading other files. */
export function kernelConfines(installation: OfficeInstallation): boolean {
  const [python = ''] = installation.pythons;
  return canBeConfined(installation) && Number(spawnSync(python, ['-IS', CONFINE]).stdout) > 0;
}
