/** What a text means under one convention: a decimal mark, or an order of day and month. */
export interface Reading {
  convention: string;
  value: string | number;
}

/** The conventions that one column's values leave no doubt about. */
export class Evidence {
  readonly #proofs = new Map<string, string>();

  /** `25/12/2026` has one reading, and so shows how its column is written. */
  observe(text: string, readings: Reading[]): void {
    const [only] = readings;
    if (only && readings.length === 1 && !this.#proofs.has(only.convention)) this.#proofs.set(only.convention, text);
  }

  /** The column's convention and a value that shows it, unless it shows none or both. */
  get proof(): [convention: string, text: string] | undefined {
    return this.#proofs.size === 1 ? [...this.#proofs][0] : undefined;
  }
}
