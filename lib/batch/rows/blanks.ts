import type { Problem } from '../../problems/problem.js';
import { type Field, valueAt } from './fields.js';
import type { Row } from './row.js';

const isBlank = (row: Row, { path }: Field): boolean => (valueAt(row.data, path) ?? '') === '';

/** Finds the rows that would leave a gap in their document, such as a certificate without a name. */
export class Blanks {
  readonly #found = new Map<Field, { count: number; line: number }>();

  constructor(private readonly fields: Field[]) {}

  observe(row: Row): void {
    for (const field of this.fields) {
      if (row.problem || !isBlank(row, field)) continue;
      const { count = 0, line = row.line } = this.#found.get(field) ?? {};
      this.#found.set(field, { count: count + 1, line });
    }
  }

  /** Fields that have no column at all get a warning of their own. */
  warnings(missing: Field[]): Problem[] {
    return [...this.#found]
      .filter(([field]) => !missing.includes(field))
      .map(([{ key }, { count, line }]) => ({
        code: 'empty-value',
        message:
          count === 1
            ? `Line ${line} has no value for d.${key}.`
            : `${count} rows have no value for d.${key}. The first is on line ${line}.`,
      }));
  }

  problemOf(row: Row): Problem | undefined {
    const field = this.fields.find((each) => isBlank(row, each));
    return field && { code: 'empty-value', message: `The row has no value for d.${field.key}.` };
  }
}
