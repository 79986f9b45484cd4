// The marks of a password in DOC, XLS and PPT files.

/** Each stream of a compound file starts at a multiple of this. */
const SECTOR = 64;
const STARTS = [
  // The file information block, with fEncrypted.
  /^eca5.{18}.[13579bdf]/,
  // The first BOF record, and perhaps WriteProtect, followed by FilePass.
  /^0908(1000.{32}|0800.{16})(86000000)?2f00/,
  // The current user atom, with the token of an encrypted file.
  /^0000f60f.{16}dfc4d1f3/,
];

/** It does not follow the file's directory, so it can explain a failure but not foretell one. */
export function seemsLocked(content: Buffer): boolean {
  if (content.toString('hex', 0, 4) !== 'd0cf11e0') return false;
  for (let at = 0; at < content.length; at += SECTOR) {
    const start = content.toString('hex', at, at + 32);
    if (STARTS.some((pattern) => pattern.test(start))) return true;
  }
  return false;
}
