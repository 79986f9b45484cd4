import { PlatenError } from '../problems/problem.js';

/** Loads an optional peer dependency. `purpose` completes "… needs the package". */
export async function importPeer<Module>(name: string, purpose: string, load: () => Promise<Module>): Promise<Module> {
  try {
    return await load();
  } catch (cause) {
    if ((cause as { code?: string }).code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    const message = `${purpose} needs the package "${name}". Install it beside Platen: npm install ${name}`;
    throw new PlatenError({ code: 'missing-package', message }, { cause });
  }
}
