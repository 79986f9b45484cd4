/** A name as a person reads it. Writers differ in what they percent-encode, even within one package. */
export function decodeName(name: string): string {
  if (!name.includes('%')) return name;
  return name.replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}

/** The same for every spelling of a name. Names in an OOXML package ignore case. */
export const keyOfName = (name: string): string => decodeName(name).toLowerCase();
