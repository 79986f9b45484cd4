import { toText } from '../../../formatters/values.js';
import { Media, type PictureOptions } from '../../media/media.js';
import { toDataUri } from '../../media/pictures/picture.js';
import { DEFAULT_LIMITS, type Limits } from '../../problems/limits.js';
import { PlatenError, type Problem } from '../../problems/problem.js';
import { isInline, Pictures } from '../fill/pictures.js';
import { at, type Binding, type Element } from '../model.js';
import { BUNDLE_VERSION, layoutJson, readLayout } from '../read/layout.js';
import { isObject } from '../read/properties.js';
import { layoutFile } from './patch.js';

export interface ExportOptions extends Omit<PictureOptions, 'accept'> {
  /** Leaves addresses and file names as they are. */
  plain?: boolean | undefined;
  /** The folder of the pictures that the layout names by path. */
  assets?: string | undefined;
  limits?: Partial<Limits> | undefined;
}

/** The properties that can name a picture. */
const SOURCES = ['background', 'content', 'src', 'url', 'source', 'value', 'defaultValue'];

/**
 * One JSON file that needs nothing else: the layout, marked with `bundleVersion`, with each picture that it names
 * as a data URI. It is a layout still, so it renders as it is. A picture that cannot be had is an error.
 */
export async function exportLayout(bytes: Uint8Array, options: ExportOptions = {}): Promise<Buffer> {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const { bundleVersion, ...source } = layoutJson(bytes, limits);
  const { elements } = readLayout({ bundleVersion, ...source }, limits);
  const pictures = new Pictures(new Media(limits), limits, options.assets);
  const uris = new Map<unknown, string>();
  const problems: Problem[] = [];
  for (const element of options.plain ? [] : elements) {
    for (const address of addressesOf(element).filter((each) => !uris.has(each))) {
      try {
        uris.set(address, toDataUri(await pictures.load(address, { ...options, accept: 'web' })));
      } catch (error) {
        if (!(error instanceof PlatenError)) throw error;
        problems.push({ code: error.code, message: `${at(element.place)}: ${error.message}` });
      }
    }
  }
  if (problems.length > 0) throw new PlatenError(problems);

  const embed = (owner: Record<string, unknown>): void => {
    for (const key of SOURCES) {
      const value = owner[key];
      if (isObject(value)) embed(value);
      else if (uris.has(value)) owner[key] = uris.get(value);
    }
  };
  const items = (source.elements ?? source.fields) as Record<string, unknown>[];
  for (const owner of [source, ...items.filter(({ type }) => /^\s*image\s*$/i.test(toText(type)))]) embed(owner);
  return Buffer.from(`${JSON.stringify({ bundleVersion: BUNDLE_VERSION, ...source }, null, 2)}\n`);
}

/** Checks a bundle, or any layout, and gives the layout file to store. */
export function importLayout(bytes: Uint8Array): Buffer {
  const bundle = layoutJson(bytes);
  readLayout(bundle);
  const { bundleVersion: _, ...source } = bundle;
  return layoutFile(source);
}

function addressesOf({ body }: Element): unknown[] {
  if (body.type !== 'picture') return [];
  const bindings: Binding[] = body.content.kind === 'field' ? body.content.fallbacks : [body.content];
  return bindings.flatMap((each) => (each.kind === 'constant' && !isInline(each.value) ? [each.value] : []));
}
