// What Excel and LibreOffice accept as the name of a sheet.
import { dropForbidden } from '../../markup/escape.js';

/** Excel cuts at 31, and keeps `History` for itself. */
export interface NameRules {
  longest: number;
  reserved: readonly string[];
}

export class SheetNames {
  private readonly taken: Set<string>;
  private readonly lastNumbers = new Map<string, number>();

  constructor(
    private readonly rules: NameRules,
    fixed: readonly string[],
  ) {
    this.taken = new Set([...rules.reserved, ...fixed].map((name) => name.toLowerCase()));
  }

  /** The nearest name that is legal and still free. */
  claim(wanted: string): string {
    const legal = dropForbidden(wanted)
      .replace(/[\t\n\r]+/g, ' ')
      .replace(/[\\/?*[\]:]/g, '_');
    const stem = this.cut(legal, 0) || 'Sheet';
    let [name, number] = [stem, this.lastNumbers.get(stem) ?? 1];
    while (this.taken.has(name.toLowerCase())) {
      const suffix = ` (${++number})`;
      name = this.cut(stem, suffix.length) + suffix;
    }
    this.lastNumbers.set(stem, number);
    this.taken.add(name.toLowerCase());
    return name;
  }

  private cut(name: string, spare: number): string {
    const start = name.replace(/^['\s]+/, '').slice(0, this.rules.longest - spare);
    return dropForbidden(start).replace(/['\s]+$/, '');
  }
}

/** As a formula writes it. Anything that could be read as an address or a value needs quotes. */
export function needsQuotes(name: string): boolean {
  return (
    !/^[A-Za-z_]\w*$/.test(name) || /^(?:[A-Z]{1,3}\d+|R\d*(?:C\d*)?|C\d*|TRUE|FALSE)$|^R\d+C\d|^[RC]\d/i.test(name)
  );
}

export const quoted = (name: string): string => `'${name.replaceAll("'", "''")}'`;

export const unquoted = (name: string): string => (name[0] === "'" ? name.slice(1, -1).replaceAll("''", "'") : name);
