import { calculate } from './arithmetic.js';
import { type FormatterContext, type Formatters, type Locale, withTraits } from './formatter.js';
import { badArgument, isBlank, unreadable } from './input.js';
import { intlLocale } from './locale.js';
import { memo } from './memo.js';
import { type Decimal, toDecimal } from './numbers/decimal.js';
import { layOut, learnLayout, type NumberLayout, widenSpaces } from './numbers/layout.js';
import { createNumberLayout, placesArgument } from './numbers.js';
import { currencyOfRegion } from './regions.js';
import { toText } from './values.js';

interface Currency {
  code: string;
  layout: NumberLayout;
  places: number;
  /** Such as `dollars`, in the form that the amount asks for. */
  name(amount: number): string;
}

function shortSymbol(locale: string, currency: string): string | undefined {
  const format = new Intl.NumberFormat(locale, { style: 'currency', currency, currencyDisplay: 'narrowSymbol' });
  return format.formatToParts(1).find((part) => part.type === 'currency')?.value;
}

function describeCurrency(locale: string, code: string, regional: string): Currency {
  const style = { style: 'currency', currency: code } as const;
  // Carbone prints the short symbol. But a reader takes a bare `$` or `kr` for the region's own, if it has one.
  const misleads = code !== regional && shortSymbol(locale, code) === shortSymbol(locale, regional);
  const layout = learnLayout(locale, { ...style, currencyDisplay: misleads ? 'symbol' : 'narrowSymbol' });
  let spelled: Intl.NumberFormat | undefined;
  return {
    code,
    layout:
      locale === 'en' && code === 'EUR' ? { ...layout, positive: ['', '\u00a0€'], negative: ['-', '\u00a0€'] } : layout,
    places: new Intl.NumberFormat(locale, style).resolvedOptions().maximumFractionDigits ?? 2,
    name(amount) {
      spelled ??= new Intl.NumberFormat(locale, { ...style, currencyDisplay: 'name', minimumFractionDigits: 0 });
      const name = widenSpaces(spelled.formatToParts(amount).find((part) => part.type === 'currency')?.value ?? code);
      // English names the country first, as in "US dollars"; the unit alone is wanted.
      return /^en\b/.test(locale) ? name.slice(name.lastIndexOf(' ') + 1) : name;
    },
  };
}

/** The currency of the language's region. Plain `en` has the euro, as in Carbone. */
export function regionalCurrency(locale: Pick<Locale, 'lang'>): string {
  const tag = intlLocale(locale);
  return (tag === 'en' ? undefined : currencyOfRegion(new Intl.Locale(tag).maximize().region)) ?? 'EUR';
}

function createCurrencies(locale: Locale): { regional: string; find(code: string): Currency | null } {
  const tag = intlLocale(locale);
  const regional = regionalCurrency(locale);
  return {
    regional,
    find: memo((code) => (/^[a-z]{3}$/i.test(code) ? describeCurrency(tag, code.toUpperCase(), regional) : null)),
  };
}

function codeOf(argument: unknown): string | undefined {
  return isBlank(argument) ? undefined : toText(argument).toUpperCase();
}

function rateOf(context: FormatterContext, code: string): number | undefined {
  const rate = Object.hasOwn(context.currencyRates, code) ? Number(context.currencyRates[code]) : 0;
  return rate > 0 ? rate : undefined;
}

/** With no target named, an amount goes to the region's currency if rates allow it, and else stays in its own. */
function usualTarget(context: FormatterContext, source: string | undefined): string {
  const target = codeOf(context.currencyTarget);
  if (target) return target;
  const { regional } = context.shared(createCurrencies);
  return source && !(rateOf(context, source) && rateOf(context, regional)) ? source : regional;
}

function exchange(context: FormatterContext, amount: Decimal, source: string | undefined, target: string): Decimal {
  if (source === undefined || source === target) return amount;
  const [from, to] = [source, target].map(
    (code) =>
      rateOf(context, code) ??
      context.fail(
        'missing-rate',
        `Converting ${source} to ${target} needs a rate for ${code}. Add it to the currencyRates option.`,
      ),
  );
  return calculate(context, '/', calculate(context, '*', amount, to), from) ?? amount;
}

export const currencyFormatters: Formatters = {
  convCurr: withTraits({ reads: 'number', sampleArguments: ['EUR', 'EUR'] }, function (value, to, from) {
    const amount = toDecimal(value);
    if (amount === undefined) return unreadable(this, value, 'convCurr', 'a number');
    const { regional } = this.shared(createCurrencies);
    const source = codeOf(from) ?? this.convertedCurrency ?? codeOf(this.currencySource) ?? regional;
    const target = codeOf(to) ?? usualTarget(this, source);
    this.convertedCurrency = target;
    return exchange(this, amount, source, target);
  }),

  formatC: withTraits({ reads: 'number', sampleArguments: [2, 'EUR'] }, function (value, format, to) {
    const number = toDecimal(value);
    if (number === undefined) return unreadable(this, value, 'formatC', 'a number');
    const source = this.convertedCurrency ?? codeOf(this.currencySource);
    const currency = this.shared(createCurrencies).find(
      codeOf(to) ?? this.convertedCurrency ?? usualTarget(this, source),
    );
    if (!currency) return badArgument(this, value, 'formatC', 'a currency code of three letters, such as EUR');
    const amount = exchange(this, number, source, currency.code);
    if (format === 'M') return currency.name(Number(amount));
    if (format === 'LL') {
      const figure = layOut(this, this.shared(createNumberLayout), amount, currency.places);
      return `${figure} ${currency.name(Number(amount))}`;
    }
    const places = format === 'L' ? currency.places : placesArgument(format, currency.places);
    if (places === undefined) {
      return badArgument(this, value, 'formatC', "a number of decimals, L, LL or M first, as in formatC(2, 'EUR')");
    }
    return layOut(this, currency.layout, amount, places);
  }),
};
