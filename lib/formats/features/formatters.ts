// The formatters that place a value. A format takes each out of its tag's chain where it can do the work;
// what stands here runs where it cannot.
import { type Formatter, type FormatterContext, type Formatters, withTraits } from '../../../formatters/formatter.js';
import { isEmpty, toText } from '../../../formatters/values.js';
import type { Compilation } from '../../compiler/compilation.js';
import type { Tag } from '../../compiler/plan.js';
import { checkLink } from '../../media/links.js';
import type { RichTextReader } from '../../media/rich-text/reader.js';
import type { Call } from '../../parser/ast.js';
import type { Limits } from '../../problems/limits.js';
import { PlatenError } from '../../problems/problem.js';
import { isInAttribute } from '../attributes.js';

/** `prepare` is awaited when a template that uses the formatter is compiled. */
type Placing = Formatter & { places: true; prepare?: () => Promise<void> };

const placing = (formatter: Formatter): Placing => Object.assign(formatter, { afterShow: true, places: true as const });

function nothing(advice: string): Placing {
  return placing(function (this: FormatterContext) {
    this.warn('no-target', `this does nothing here. ${advice}`);
    return '';
  });
}

function fontBarcode(): Placing {
  let fonts: typeof import('../../media/barcodes/fonts.js') | undefined;
  const prepare = async (): Promise<void> => {
    fonts ??= await import('../../media/barcodes/fonts.js');
  };
  const formatter = placing(function (this: FormatterContext, value: unknown, symbology: unknown) {
    if (!fonts || isEmpty(value)) return value;
    try {
      return fonts.barcodeFontText(toText(symbology), toText(value));
    } catch (error) {
      if (!(error instanceof PlatenError)) throw error;
      this.warn(error.code, error.message);
      return value;
    }
  });
  return Object.assign(formatter, { prepare });
}

export function createPlacingFormatters(limits: Limits): Formatters {
  let reader: RichTextReader | undefined;
  const prepare = async (): Promise<void> => {
    reader ??= new (await import('../../media/rich-text/reader.js')).RichTextReader(limits);
  };
  const words = (syntax: 'html' | 'markdown'): Placing => {
    const formatter = placing(function (this: FormatterContext, value: unknown, ...options: unknown[]) {
      if (!reader || (syntax === 'markdown' && /^(md|markdown)$/.test(this.extension))) return value;
      return reader.words(toText(value), syntax, options.includes('inline') ? 'spaces' : 'lines');
    });
    return Object.assign(formatter, { prepare });
  };
  return {
    // Each dialect's escaper looks for it.
    convCRLF: withTraits({ afterShow: true, reads: 'text' }, (value) => value),
    html: words('html'),
    markdown: words('markdown'),
    barcode: fontBarcode(),
    chart: nothing("Put it in a picture's alternative text."),
    picture: nothing("Put it in a picture's alternative text."),
    color: nothing('This format has no colours.'),
    imageFit: placing((value) => value),
    // Pictures are always turned upright.
    autoOrient: placing((value) => value),
    defaultURL: withTraits(
      { acceptsAbsent: true },
      placing((value, otherwise) => checkLink(value) ?? checkLink(otherwise) ?? ''),
    ),
  };
}

/** Loads what the formatters that are still in a template's tags need. Call it once the format has compiled. */
export async function prepareFormatters({ tags, settings }: Compilation): Promise<void> {
  const names = new Set(tags.flatMap((tag) => tag.calls.map((call) => call.name)));
  for (const name of names) await (settings.formatters[name] as Placing | undefined)?.prepare?.();
}

/** The tag's call of one of these formatters, unless the user has put their own in its place. */
export function placingCall(tag: Tag, compilation: Compilation, ...names: string[]): Call | undefined {
  return tag.call(...names.filter((name) => (compilation.settings.formatters[name] as Placing | undefined)?.places));
}

/** The same, taken out of the chain. */
export function takePlacing(tag: Tag, compilation: Compilation, ...names: string[]): Call | undefined {
  const call = placingCall(tag, compilation, ...names);
  return call && tag.take(call.name);
}

/** What a template asks for, so that a format loads the code of a feature only if it is used. */
export function featuresOf({ tags }: Compilation): { colors: boolean; pictures: boolean; richText: boolean } {
  return {
    colors: tags.some((tag) => tag.binding?.name === 'bindColor' || tag.call('color')),
    pictures: tags.some((tag) => tag.call('picture', 'barcode', 'chart') || isInAttribute(tag)),
    richText: tags.some((tag) => tag.call('html', 'markdown')),
  };
}
