// Words that the caller supplies: translations and enums.
import { suggestion } from '../lib/problems/nearest.js';
import { type FormatterSettings, type Formatters, withTraits } from './formatter.js';
import { isNothing, printed, toText } from './values.js';

/** The text for `key` in the render's language, else in that language without its region, else the key. */
export function translate(settings: Pick<FormatterSettings, 'lang' | 'translations'>, key: string): string {
  for (let tag = settings.lang; tag !== ''; tag = tag.slice(0, Math.max(0, tag.lastIndexOf('-')))) {
    const text = own(own(settings.translations, tag), key);
    // `platen translate` writes an empty text for a key that nobody has translated yet.
    if (!isNothing(text) && text !== '') return toText(text);
  }
  return key;
}

function own(table: unknown, key: string): unknown {
  if (typeof table !== 'object' || table === null) return undefined;
  return Object.prototype.propertyIsEnumerable.call(table, key) ? (table as Record<string, unknown>)[key] : undefined;
}

export const translationFormatters: Formatters = {
  t: withTraits({ reads: 'text' }, function (value) {
    const key = isNothing(value) ? undefined : printed(value);
    if (key === undefined) return value;
    const text = translate(this, key);
    return text === key ? value : text;
  }),

  convEnum(value, name) {
    const labels = own(this.enum, toText(name));
    if (labels === undefined) {
      const hint = suggestion(toText(name), Object.keys(this.enum));
      this.warn('unknown-enum', `The enum option has no "${toText(name)}", so the value is unchanged.${hint}`);
    }
    return own(labels, value === null ? 'null' : toText(value)) ?? value;
  },
};
