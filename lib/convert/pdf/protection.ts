import { type FormatOptions, optionError, optionTypes } from '../format-options.js';

/** LibreOffice's names, which serve for every PDF, whatever drew it. */
export const PROTECTION_OPTIONS = optionTypes({
  boolean: 'EncryptFile RestrictPermissions EnableCopyingOfContent EnableTextAccessForAccessibilityTools',
  integer: 'Printing Changes',
  text: 'DocumentOpenPassword PermissionPassword',
});

/** Checked options, in which a password turns its switch on. Undefined when the PDF is to be left open. */
export function protectionOf(options: FormatOptions): FormatOptions | undefined {
  const pairs = [
    ['EncryptFile', 'DocumentOpenPassword'],
    ['RestrictPermissions', 'PermissionPassword'],
  ] as const;
  const protection = { ...options };
  for (const [flag, password] of pairs) {
    if (options[flag] && !options[password]) throw optionError(flag, `needs a password in ${password}`);
    protection[flag] = options[flag] ?? Boolean(options[password]);
  }
  return protection.EncryptFile || protection.RestrictPermissions ? protection : undefined;
}
