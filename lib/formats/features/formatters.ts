// The formatters that place a value. A format takes each out of its tag's chain where it can do the work;
// what stands here runs where it cannot.
import { type Formatters, withTraits } from '../../../formatters/formatter.js';

export const placingFormatters: Formatters = {
  // Each dialect's escaper looks for it.
  convCRLF: withTraits({ afterShow: true, reads: 'text' }, (value) => value),
};
