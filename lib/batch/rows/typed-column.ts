import type { Problem } from '../../problems/problem.js';
import { Evidence, type Reading } from './conventions.js';
import type { DateReader } from './dates.js';
import { type Field, setValue, valueAt } from './fields.js';
import { numberReadings } from './numbers.js';
import type { Row, RowOptions } from './row.js';

const CONVENTIONS: Record<string, string> = {
  dmy: 'day first',
  mdy: 'month first',
  '.': 'decimal point',
  ',': 'decimal comma',
};
/** Numbers that a spreadsheet shows as a day of 1954 to 2119, and a formatter as a moment of 1970. */
const isDaySerial = (value: unknown): boolean => typeof value === 'number' && value > 20_000 && value < 80_000;

/** A column that the template computes with. Text in any other column is never touched. */
export class TypedColumn {
  readonly #evidence = new Evidence();

  constructor(
    readonly field: Field,
    private readonly options: RowOptions,
    private readonly dates: DateReader,
  ) {}

  observe(row: Row): void {
    const text = valueAt(row.data, this.field.path);
    if (typeof text === 'string' && !row.problem) this.#evidence.observe(text, this.#readings(text));
  }

  /** How its values are read, for a person. */
  describe(): string {
    const [convention = '', text] = this.#chosen() ? [this.#chosen()] : (this.#evidence.proof ?? []);
    const how = convention && `, ${CONVENTIONS[convention]}${text ? ` as "${text}" shows` : ''}`;
    return this.field.kind + how;
  }

  /** Replaces the row's text with its value, or gives the row a problem. */
  read(row: Row): void {
    const { kind, path } = this.field;
    const cell = valueAt(row.data, path);
    if (kind === 'date' && isDaySerial(cell)) row.problem ??= this.#unreadable(String(cell));
    if (typeof cell !== 'string') return;
    const text = cell.trim();
    if (text === '') setValue(row.data, path, null);
    else if (kind === 'boolean') setValue(row.data, path, /^(true|false)$/i.test(text) ? /^t/i.test(text) : cell);
    else if (kind === 'list') setValue(row.data, path, parsedList(text) ?? cell);
    else {
      const readings = this.#readings(text);
      const convention = this.#chosen() ?? this.#evidence.proof?.[0];
      const isPlain = !this.#chosen() && readings.every(({ value }) => value === readings[0]?.value);
      const reading = isPlain ? readings[0] : readings.find((candidate) => candidate.convention === convention);
      if (reading) setValue(row.data, path, reading.value);
      else row.problem ??= readings.length > 1 ? this.#ambiguous(text, readings) : this.#unreadable(text);
    }
  }

  #chosen(): string | undefined {
    if (this.field.kind === 'date') return this.options.dates;
    return this.field.kind === 'number' ? this.options.decimal : undefined;
  }

  #readings(text: string): Reading[] {
    if (text.length > 100) return [];
    const plain = text.trim().replace(/[！-～]/g, (wide) => wide.normalize('NFKC'));
    if (this.field.kind === 'date') return this.dates.readings(plain);
    return this.field.kind === 'number' ? numberReadings(plain) : [];
  }

  #ambiguous(text: string, readings: Reading[]): Problem {
    const fix = this.field.kind === 'date' ? '"dates" to dmy or mdy' : '"decimal" to "." or ","';
    const meanings = readings.map(({ value, convention }) => `${value} (${CONVENTIONS[convention]})`).join(' or ');
    return {
      ...(this.field.kind === 'date' ? { code: 'ambiguous-date' } : { code: 'ambiguous-number' }),
      message: `"${text}" in column ${this.field.key} may mean ${meanings}. Set the option ${fix}.`,
    };
  }

  #unreadable(text: string): Problem {
    const { kind, key } = this.field;
    const written = this.#chosen() ? ` (${CONVENTIONS[this.#chosen() ?? '']})` : '';
    const example = kind === 'date' ? '2026-12-31' : this.#chosen() === ',' ? '1234,5' : '1234.5';
    return {
      ...(kind === 'date' ? { code: 'invalid-date' } : { code: 'invalid-number' }),
      message: `"${text.slice(0, 60)}" in column ${key} is not a ${kind}${written}. Write it like ${example}.`,
    };
  }
}

function parsedList(text: string): unknown {
  try {
    return text.startsWith('[') ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
