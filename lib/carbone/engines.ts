// Carbone's formatters and settings can change at any time, where an engine's are fixed when it is made.
import { AsyncLocalStorage } from 'node:async_hooks';
import { regionalCurrency } from '../../formatters/currencies.js';
import {
  type Formatter,
  type FormatterContext,
  type Formatters,
  type FormatterTraits,
  withTraits,
} from '../../formatters/formatter.js';
import { builtInFormatters } from '../../formatters/index.js';
import type { ConverterOptions, Engine } from '../engine/api.js';
import { createEngine } from '../index.js';
import type { CarboneOptions } from './settings.js';

/** What Carbone's `this` has and the engine's lacks. */
interface CarboneContext extends Pick<CarboneOptions, 'convertTo' | 'reportName' | 'hardRefresh' | 'renderPrefix'> {
  extension: string;
  currency: { source: string; target: string; rates: FormatterContext['currencyRates'] };
}

export type CarboneFormatter = ((this: FormatterContext & CarboneContext, ...args: Parameters<Formatter>) => unknown) &
  FormatterTraits;

interface Lease {
  engine: Engine;
  /** What the engine was made from. */
  signature: string;
  users: number;
}

function traitsOf(formatter: Formatter & { isAcceptingMathExpression?: boolean }): FormatterTraits {
  const { canInjectXML, isAcceptingMathExpression, arithmetic = isAcceptingMathExpression, aggregation } = formatter;
  // Carbone calls a formatter whether or not its key exists.
  return { acceptsAbsent: true, canInjectXML, arithmetic, aggregation };
}

export class Engines {
  readonly #call = new AsyncLocalStorage<CarboneOptions>();
  readonly #dressed = new WeakSet<FormatterContext>();
  #current: Lease | undefined;

  /** `formatters` is the caller's table, which may change. `fixed` ones stand below it. */
  constructor(
    private readonly formatters: Formatters,
    private readonly fixed: Formatters = {},
  ) {}

  /** Runs a job on an engine with today's formatters. One that is out of date closes when its last job ends. */
  async use<T>(converters: ConverterOptions, call: CarboneOptions, job: (engine: Engine) => Promise<T>): Promise<T> {
    const custom = Object.entries(this.formatters).filter(([name, each]) => each !== builtInFormatters[name]);
    const signature = JSON.stringify([converters, custom.map(([name, each]) => [name, traitsOf(each)])]);
    if (this.#current?.signature !== signature) {
      const formatters = Object.fromEntries(custom.map(([name, each]) => [name, this.#standIn(name, each)]));
      const previous = this.#current;
      this.#current = {
        engine: createEngine({ converters, formatters: { ...this.fixed, ...formatters } }),
        signature,
        users: 0,
      };
      if (previous) this.#closeIfIdle(previous);
    }
    const lease = this.#current;
    lease.users++;
    try {
      // Following a call through its promises has a cost, which only custom formatters need.
      return await (custom.length > 0 ? this.#call.run(call, job, lease.engine) : job(lease.engine));
    } finally {
      lease.users--;
      this.#closeIfIdle(lease);
    }
  }

  #closeIfIdle(lease: Lease): void {
    if (lease !== this.#current && lease.users === 0) lease.engine.close().catch(() => {});
  }

  /** Looks the formatter up at each call, so that code which adds it anew before every render keeps its engine. */
  #standIn(name: string, first: Formatter): Formatter {
    const engines = this;
    return withTraits(traitsOf(first), function (value, ...args) {
      engines.#dress(this);
      return (engines.formatters[name] ?? first).call(this, value, ...args);
    });
  }

  #dress(context: FormatterContext): void {
    if (this.#dressed.has(context)) return;
    this.#dressed.add(context);
    const {
      convertTo,
      reportName,
      hardRefresh = false,
      renderPrefix,
      extension = context.extension,
    } = this.#call.getStore() ?? {};
    const regional = context.shared(regionalCurrency);
    const { currencySource: source = regional, currencyTarget: target = regional, currencyRates: rates } = context;
    Object.assign(context, {
      extension,
      convertTo,
      reportName,
      hardRefresh,
      renderPrefix,
      currency: { source, target, rates },
    } satisfies CarboneContext);
  }
}
