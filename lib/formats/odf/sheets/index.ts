import { odfDialect } from '../dialect.js';
import type { Flavour } from '../flavour.js';

export function spreadsheetFlavour(): Flavour {
  return { dialect: { ...odfDialect, hasFixedCells: true } };
}
