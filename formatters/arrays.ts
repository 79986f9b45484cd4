import { type Formatters, withTraits } from './formatter.js';
import { badArgument, separatorArgument, wholeArgument } from './input.js';
import { printed, toText } from './values.js';

function itemsOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  return value instanceof Set ? [...value] : undefined;
}

function fieldsOf(item: object, names: unknown[]): unknown[] {
  const fields = new Map<unknown, unknown>(item instanceof Map ? item : Object.entries(item));
  if (names.length > 0) return names.map((name) => fields.get(toText(name)));
  return [...fields.values()].filter((field) => !Array.isArray(field) && printed(field) !== undefined);
}

// A value that is no array is its own list of one, so both hand it on without a warning.
export const arrayFormatters: Formatters = {
  arrayJoin: withTraits({ reads: 'array', sampleArguments: [', ', 0, 2] }, function (value, separator, index, count) {
    const items = itemsOf(value);
    if (!items) return value;
    const start = wholeArgument(index, 0);
    const length = wholeArgument(count, items.length);
    if (start === undefined || length === undefined) {
      return badArgument(this, value, 'arrayJoin', 'whole numbers after its separator');
    }
    const texts = items.slice(start).slice(0, length).map(printed);
    if (texts.includes(undefined)) {
      this.warn('unreadable-value', 'arrayJoin cannot print objects. Use arrayMap, or aggStr on one of their keys.');
    }
    return texts.join(separatorArgument(separator, ', '));
  }),

  arrayMap: withTraits({ reads: 'array' }, (value, itemSeparator, fieldSeparator, ...names) => {
    const items = itemsOf(value);
    if (!items) return value;
    const betweenFields = separatorArgument(fieldSeparator, ':');
    const texts = items.map((item) =>
      typeof item === 'object' && item !== null && (Array.isArray(item) || printed(item) === undefined)
        ? fieldsOf(item, names).map(toText).join(betweenFields)
        : toText(item),
    );
    return texts.join(separatorArgument(itemSeparator, ', '));
  }),
};
