import { PlatenError } from './problem.js';

const MB = 1024 * 1024;

/** Bounds on what a template or its data can make the engine do. */
export interface Limits {
  /** Bytes of a template or document, unpacked. */
  unpackedSize: number;
  /** Files in a package. */
  entries: number;
  /** Elements, attributes and entities in the parts of a template that are read. */
  nodes: number;
  /** Depth of elements in a part. */
  nesting: number;
  /** Tags in a template. */
  tags: number;
  /** Items that all the loops of one render print. */
  repetitions: number;
  /** Bytes that one render writes, before compression. */
  outputSize: number;
  /** Pixels of one picture. */
  pixels: number;
  /** Bytes of one fetched file. */
  fetchSize: number;
  /** Milliseconds for one fetch, with its redirects. */
  fetchTime: number;
  /** Fetches under way at once, in one engine. */
  parallelFetches: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  unpackedSize: 200 * MB,
  entries: 10_000,
  nodes: 5_000_000,
  nesting: 256,
  tags: 100_000,
  repetitions: 20_000_000,
  outputSize: 2048 * MB,
  pixels: 100_000_000,
  fetchSize: 25 * MB,
  fetchTime: 15_000,
  parallelFetches: 8,
};

/** `what` completes "…is over the limit", such as "The number of tags". */
export function limitError(name: keyof Limits, limits: Limits, what: string): PlatenError {
  const limit = limits[name].toLocaleString('en');
  return new PlatenError({
    code: 'limit-exceeded',
    message: `${what} is over the limit of ${limit}. To allow more, raise limits.${name} in createEngine.`,
  });
}
