import { builtInFormatters } from '../../formatters/index.js';

/** Calls formatters as the executor does, without a template. */
export function formatterCaller(settings = {}) {
  const built = new Map();
  const warnings = [];
  const context = {
    lang: 'en',
    timezone: 'UTC',
    translations: {},
    enum: {},
    currencyRates: {},
    isConditionTrue: null,
    ...settings,
    warn: (code) => warnings.push(code),
    fail(code) {
      throw new Error(code);
    },
    shared(create) {
      if (!built.has(create)) built.set(create, create(context));
      return built.get(create);
    },
  };
  const call = (name, value, ...args) => builtInFormatters[name].call(context, value, ...args);
  return Object.assign(call, { context, warnings });
}
