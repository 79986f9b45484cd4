import { DateValue } from '../../../formatters/dates/date-value.js';
import { isAmbiguous } from '../../../formatters/dates/read.js';
import { isNothing, printed } from '../../../formatters/values.js';
import { readKey } from '../../executor/data.js';
import { type Run, timeoutError } from '../../executor/run.js';
import { evaluate } from '../../expression/evaluate.js';
import { PlatenError, type Problem } from '../../problems/problem.js';
import {
  at,
  type Binding,
  type BoundColour,
  type BoundPaint,
  type BoundStroke,
  type Computed,
  type Field,
  type Layout,
  type Placeholder,
  type Tags,
} from '../model.js';
import { COLOUR_ADVICE, parseColour } from '../read/colour.js';
import { shown } from '../read/properties.js';
import { BLACK, type Colour, type Paint, type Stroke } from '../scene/scene.js';
import { EXPECTED, fieldValue } from './field-types.js';
import { createStrftime } from './strftime.js';

/** Gives a text with its tags filled. */
export type FillTags = (tags: Tags) => string;

const isBlank = (value: unknown): boolean => isNothing(value) || (typeof value === 'string' && value.trim() === '');

/** Gives bindings their values for one render, and collects its problems. */
export class Values {
  readonly warnings: Problem[] = [];
  readonly errors: Problem[] = [];
  /** How many have been set as text. */
  characters = 0;

  constructor(
    private readonly layout: Layout,
    private readonly run: Run,
    private readonly fill: FillTags,
  ) {}

  warn(place: string, code: string, message: string): void {
    this.warnings.push({ code, message: `${at(place)}: ${message}` });
  }

  fail(place: string, code: string, message: string): undefined {
    this.errors.push({ code, message: `${at(place)}: ${message}` });
    return undefined;
  }

  of(binding: Binding): unknown {
    if (performance.now() > this.run.settings.deadline) throw timeoutError();
    switch (binding.kind) {
      case 'constant':
        return binding.value;
      case 'tags':
        return this.fill(binding);
      case 'expression':
        return this.computed(binding, false);
      case 'placeholder':
        return this.placeholder(binding);
      case 'field':
        return this.field(binding);
    }
  }

  text(binding: Binding, place: string): string {
    const value = this.of(binding);
    const text = printed(value);
    if (text === undefined) {
      const what = typeof value === 'number' ? 'arithmetic on something that is no number' : 'an object';
      this.warn(place, 'unprintable-value', `its value is ${what}, so nothing is printed.`);
    }
    return text ?? '';
  }

  isTrue(binding: Binding): boolean {
    if (binding.kind === 'tags') return !/^(|false|0|no)$/i.test(this.fill(binding).trim());
    return Boolean(binding.kind === 'expression' ? this.computed(binding, true) : this.of(binding));
  }

  colour(bound: BoundColour): Colour {
    if (!('kind' in bound)) return bound;
    const text = this.text(bound, bound.place);
    const colour = parseColour(text);
    if (!colour) this.warn(bound.place, 'color-invalid', `${shown(text)} is not ${COLOUR_ADVICE}, so black is used.`);
    return colour ?? BLACK;
  }

  paint(bound: BoundPaint): Paint {
    return 'stops' in bound ? bound : this.colour(bound);
  }

  stroke(bound: BoundStroke | undefined): Stroke | undefined {
    return bound && bound.width > 0 ? { ...bound, colour: this.colour(bound.colour) } : undefined;
  }

  private computed({ tree, place, source }: Computed, isTest: boolean): unknown {
    const { roots, settings } = this.run;
    const absent = (path: string): void => {
      if (!isTest)
        this.warnings.push({ code: 'missing-key', message: `${at(place)}: the data has no ${path}.`, tag: source });
    };
    try {
      return evaluate(tree, {
        lookup: (name) => (name === 'c' ? roots.c : roots.d),
        read: readKey,
        absent,
        lang: settings.lang,
      });
    } catch (error) {
      if (!(error instanceof PlatenError)) throw error;
      this.errors.push({ code: error.code, message: `${at(place)}: ${error.message}`, tag: source });
      return undefined;
    }
  }

  private placeholder({ name }: Placeholder): unknown {
    const given = (key: string): unknown => this.key(this.run.roots.c, key);
    switch (name) {
      case 'TEMPLATE_TITLE':
        return this.layout.title;
      case 'TEMPLATE_DATE':
        return this.layout.date;
      case 'CERTIFICATE_TITLE':
        return given('title') ?? 'Certificate';
      case 'CERTIFICATE_DATE':
        return given('date') ?? given('now') ?? new Date();
      case 'CERTIFICATE_UID':
        return given('id');
    }
  }

  private field(field: Field): unknown {
    const { name, place, type } = field;
    const given = field.source === 'derived' ? undefined : this.key(this.run.roots.d, name);
    let value = field.source === 'data' ? given : undefined;
    for (const fallback of field.fallbacks) if (isBlank(value)) value = this.of(fallback);
    if (field.source === 'fixed' && !isBlank(given) && printed(given) !== printed(value)) {
      this.warn(place, 'fixed-field', "it is fixed, so the data's value is ignored.");
    }
    if (isBlank(value)) return field.required ? this.missing(field) : undefined;
    const typed = fieldValue(value, type);
    if (typed === undefined) return this.fail(place, 'wrong-type', `${shown(value)} is not ${EXPECTED[type]}.`);
    if (!(typed instanceof DateValue)) return typed;
    if (typeof value === 'string' && isAmbiguous(value)) {
      this.warn(
        place,
        'ambiguous-date',
        'a date such as 03/05/2026 was read with its month first. Write it as 2026-03-05.',
      );
    }
    return this.run.context.shared(createStrftime).write(field.dateFormat, typed);
  }

  private missing({ name, place, source, fallbacks: [first] }: Field): undefined {
    if (source !== 'derived') {
      return this.fail(place, 'required-field', `it is required, but the data has no value for "${name}".`);
    }
    // Tags warn for themselves.
    if (first?.kind !== 'placeholder') return undefined;
    const origin = { CERTIFICATE_UID: '"id" in the complement', TEMPLATE_DATE: '"date" in the layout' }[
      first.name as string
    ];
    this.warn(
      place,
      'missing-key',
      `${first.name} needs ${origin ?? '"title" in the layout'}, so the field is left out.`,
    );
    return undefined;
  }

  /** A name with dots is one key if the data has it so, as a CSV file would, and else a path. */
  private key(owner: unknown, name: string): unknown {
    return readKey(owner, name) ?? name.split('.').reduce(readKey, owner);
  }
}
