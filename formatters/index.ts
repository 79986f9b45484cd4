import { aggregators } from './aggregators.js';
import { arithmeticFormatters } from './arithmetic.js';
import { arrayFormatters } from './arrays.js';
import { conditionFormatters } from './conditions.js';
import { currencyFormatters } from './currencies.js';
import { dateFormatters } from './dates.js';
import type { Formatters } from './formatter.js';
import { intervalFormatters } from './intervals.js';
import { numberFormatters } from './numbers.js';
import { regionFormatters } from './regions.js';
import { textFormatters } from './text.js';
import { translationFormatters } from './translation.js';

/** The formatters that turn one value into another. Those that act on the document are the compiler's. */
export const builtInFormatters: Formatters = {
  ...textFormatters,
  ...arrayFormatters,
  ...translationFormatters,
  ...conditionFormatters,
  ...arithmeticFormatters,
  ...numberFormatters,
  ...currencyFormatters,
  ...regionFormatters,
  ...dateFormatters,
  ...intervalFormatters,
  ...aggregators,
};
