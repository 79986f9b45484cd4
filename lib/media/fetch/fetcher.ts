import type { Limits } from '../../problems/limits.js';
import type { FetchOptions, FetchResponse, Resolver } from './request.js';
import { Slots } from './slots.js';
import type { Transport } from './transport.js';

export type { FetchOptions, FetchResponse, Resolver };

/** The only way in which Platen makes a request to an address that a template or its data names. */
export class Fetcher {
  readonly #limits: Limits;
  readonly #resolver: Resolver | undefined;
  readonly #slots: Slots;
  #transport: Promise<Transport> | undefined;

  constructor(limits: Limits, resolver?: Resolver) {
    this.#limits = limits;
    this.#resolver = resolver;
    this.#slots = new Slots(limits.parallelFetches);
  }

  /**
   * Gives the answer whatever its status. Throws a `PlatenError` with the code `fetch-blocked`, `fetch-failed` or
   * `limit-exceeded`, or the reason of `options.signal`.
   */
  async fetch(url: string | URL, options: FetchOptions = {}): Promise<FetchResponse> {
    this.#transport ??= import('./transport.js').then(({ Transport }) => new Transport(this.#limits, this.#resolver));
    const transport = await this.#transport;
    return this.#slots.run(() => transport.fetch(String(url), options), options.signal);
  }
}
