const LONGEST_NAME = 200;

/** A name that is safe on every system and in a header, whatever the data put in it. */
export function fileName(name: string, extension: string): string {
  const suffix = `.${extension}`;
  let stem = (name.toLowerCase().endsWith(suffix) ? name.slice(0, -suffix.length) : name)
    .toWellFormed()
    .replace(/[\p{Cc}<>:"/\\|?*\u202A-\u202E\u2066-\u2069]/gu, '_')
    .replace(/^[\s.]+|[\s.]+$/g, '')
    .replace(/^(?:con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, '_$&');
  if (Buffer.byteLength(stem) > LONGEST_NAME)
    stem = Buffer.from(stem)
      .toString('utf8', 0, LONGEST_NAME)
      .replace(/\uFFFD$/, '');
  return (stem || 'report') + suffix;
}
