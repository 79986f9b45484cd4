/** Numbers cover counts, flags and times; JSON is stored as text. */
export type Value = string | number | Uint8Array | null;

/** Runs SQL that SQLite and PostgreSQL both accept, with `?` for each value. */
export interface Queries {
  all<Row>(sql: string, values?: Value[]): Promise<Row[]>;
  get<Row>(sql: string, values?: Value[]): Promise<Row | undefined>;
  /** Gives the number of rows changed. */
  run(sql: string, values?: Value[]): Promise<number>;
}

export interface Transaction extends Queries {
  /** Waits until no other transaction, in any process, holds this name. It is held to the end. */
  lock(name: string): Promise<void>;
}

export interface Database extends Queries {
  readonly dialect: 'sqlite' | 'postgres';
  /** Commits when `work` resolves. Inside it use only `transaction`: the database's own calls wait for its end. */
  transaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

/** PostgreSQL refuses U+0000 in text and SQLite cuts the text there, so both get U+FFFD. */
export function storable(values: Value[]): Value[] {
  return values.map((value) => (typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : value));
}
