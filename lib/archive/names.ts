import { decodePercents } from '../markup/escape.js';

/** The same for every spelling of a name. OOXML ignores case, and writers differ in what they percent-encode. */
export const keyOfName = (name: string): string => decodePercents(name).toLowerCase();
