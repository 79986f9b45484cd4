// Carbone's Node API. Like Carbone, it keeps one set of settings and formatters for the process.
import type { Formatter } from '../../formatters/formatter.js';
import { conversionFormats, DOCUMENT_KINDS, type DocumentKind } from '../convert/targets.js';
import { PlatenError } from '../problems/problem.js';
import { Carbone } from './carbone.js';
import type { CarboneFormatter } from './engines.js';
import { decodeRenderedFilename } from './rendered-files.js';
import type { CarboneOptions, SettingsChange } from './settings.js';

export type { CarboneFormatter, CarboneOptions, SettingsChange as CarboneSettings };
export { decodeRenderedFilename };

type Callback<Results extends unknown[] = []> = (error: Error | null, ...results: Results) => void;
type RenderCallback = Callback<[result: Buffer | string, reportName: string | undefined]>;
/** The last arguments of a call whose options may be left out. */
type Ending<Done> = [callback: Done] | [options: CarboneOptions | null | undefined, callback: Done];

export interface ConversionFormat {
  /** What `convertTo` takes. */
  id: string;
  extension: string;
  desc: string;
  /** LibreOffice's export filter. */
  format: string;
}

const instance = new Carbone();

function callBack<Results extends unknown[]>(callback: Callback<Results>, job: () => Promise<Results>): void {
  if (typeof callback !== 'function') {
    throw new TypeError('The last argument must be a callback. For promises, import { render } from "platen".');
  }
  // Outside the promise, so that what the callback throws is an uncaught exception and never a second call.
  job().then(
    (results) => process.nextTick(callback, null, ...results),
    (error) => process.nextTick(callback, withSystemCode(error), null),
  );
}

/** Code written for Carbone tells a missing template by `error.code === 'ENOENT'`. */
function withSystemCode(error: unknown): unknown {
  const cause = error instanceof PlatenError && error.code === 'unreadable-file' ? error.cause : undefined;
  return cause instanceof Error && 'errno' in cause ? cause : error;
}

function split<Done>(ending: Ending<Done>): [CarboneOptions, Done] {
  return ending.length === 1 || typeof ending[0] === 'function'
    ? [{}, ending[0] as Done]
    : [ending[0] ?? {}, ending[1]];
}

/** The formatters by name, built-in ones included. */
export const formatters: Record<string, Formatter> = instance.formatters;

export function set(settings: SettingsChange): void {
  instance.set(settings ?? {});
}

/** Restores the default settings. Added formatters stay. */
export function reset(): void {
  instance.reset();
}

export function addFormatters(added: Readonly<Record<string, CarboneFormatter>>): void {
  for (const [name, formatter] of Object.entries(added)) {
    if (typeof formatter === 'function') formatters[name] = formatter as Formatter;
  }
}

export function render(templatePath: string, data: unknown, ...ending: Ending<RenderCallback>): void {
  const [options, callback] = split(ending);
  callBack(callback, () => instance.render(templatePath, data, options));
}

/** The type that `util.promisify` gives it, told as @types/node tells its own. */
export declare namespace render {
  function __promisify__(templatePath: string, data: unknown, options?: CarboneOptions): Promise<Buffer | string>;
}

export function renderXML(xml: string, data: unknown, ...ending: Ending<Callback<[result: string]>>): void {
  const [options, callback] = split(ending);
  callBack(callback, async (): Promise<[string]> => [await instance.renderXML(xml, data, options)]);
}

export function convert(document: Uint8Array, options: CarboneOptions, callback: Callback<[result: Buffer]>): void;
/** The form of Carbone 1 and 2. */
export function convert(
  document: Uint8Array,
  convertTo: NonNullable<CarboneOptions['convertTo']>,
  ...ending: Ending<Callback<[result: Buffer]>>
): void;
export function convert(document: Uint8Array, ...rest: unknown[]): void {
  const callback = rest.pop() as Callback<[Buffer]>;
  const [first, second] = rest;
  const namesFormat = typeof first === 'string' || Object.hasOwn(first ?? {}, 'formatName');
  const options = (namesFormat ? { ...(second as object), convertTo: first } : (first ?? {})) as CarboneOptions;
  callBack(callback, async (): Promise<[Buffer]> => [await instance.convert(document, options)]);
}

/** Stores a template in `templatePath`. */
export function addTemplate(name: string, content: string | Uint8Array, callback: Callback): void {
  callBack(callback, () => instance.addTemplate(name, content).then((): [] => []));
}

export function removeTemplate(name: string, callback: Callback): void {
  callBack(callback, () => instance.removeTemplate(name).then((): [] => []));
}

/** A template's format, from its content. */
export function getFileExtension(templatePath: string, callback: Callback<[extension: string]>): void {
  callBack(callback, async (): Promise<[string]> => [await instance.getFileExtension(templatePath)]);
}

export function listConversionFormats(documentType: DocumentKind): ConversionFormat[] {
  if (!DOCUMENT_KINDS.includes(documentType)) {
    const message = `Unknown document type "${documentType}". The types are ${DOCUMENT_KINDS.join(', ')}.`;
    throw new PlatenError({ code: 'invalid-option', message });
  }
  return conversionFormats(documentType).map(({ id, extension, description, filter }) => ({
    id,
    extension,
    desc: description,
    format: filter,
  }));
}

const carbone = {
  formatters,
  set,
  reset,
  addFormatters,
  render,
  renderXML,
  convert,
  addTemplate,
  removeTemplate,
  getFileExtension,
  listConversionFormats,
  decodeRenderedFilename,
};

export default carbone;
// `require` gives this object in place of the frozen module, so that code which wraps or stubs its methods still can.
export { carbone as 'module.exports' };
