// Tags that give a picture, a barcode or a chart. Claim them after the part is structured.
import type { Compilation } from '../../compiler/compilation.js';
import { literal, type Tag, tagsIn } from '../../compiler/plan.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Evaluate, Run } from '../../executor/run.js';
import { Attribute, type Node } from '../../markup/tree.js';
import { hasBarcodeFont } from '../../media/barcodes/fonts.js';
import { parseBarcodeOptions } from '../../media/barcodes/options.js';
import { type PictureLayout, type ReadOption, readBarcodeKeys, readPictureLayout } from '../../media/option-keys.js';
import {
  FIT_MODES,
  type FitMode,
  type Fitted,
  fitPicture,
  parseFitMode,
  sizePicture,
} from '../../media/pictures/fit.js';
import type { Accept, Picture, Size } from '../../media/pictures/picture.js';
import type { Call } from '../../parser/ast.js';
import { placingCall, takePlacing } from './formatters.js';
import { PictureQueue } from './media.js';

const KINDS = ['barcode', 'chart', 'picture'];
const SAMPLE_PICTURE =
  "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='120' height='80'><rect width='120' height='80' fill='silver'/></svg>";
const SAMPLE_CHART = { option: { xAxis: { data: ['A', 'B'] }, yAxis: {}, series: [{ type: 'bar', data: [1, 2] }] } };

/** A picture with its size: in the unit of its placeholder's box, or else in pixels. */
export interface Shown extends Fitted {
  picture: Picture;
  mode?: FitMode;
  /** Empty for a picture that has a placeholder. */
  layout: PictureLayout;
}

export interface PicturePlace {
  accept: Accept;
  /** The placeholder's size, in any unit. */
  box?: Size | undefined;
  /** With no box: the width in pixels that the picture may take. */
  available?: number | undefined;
}

/** `part` is the file that is being written, if the result is a package. */
export type WritePicture = (shown: Shown, run: Run, part: string) => string;

/** A claimed tag. Put `markup` nodes wherever the document depends on its picture, in any order. */
export class PictureSlot {
  private readonly kind: Call | undefined;
  private readonly fit: Call | undefined;
  private readonly latest = (): { inputs?: unknown[]; shown?: Promise<Shown> } => ({});

  constructor(
    readonly tag: Tag,
    compilation: Compilation,
    readonly place: PicturePlace,
  ) {
    this.kind = takePlacing(tag, compilation, ...KINDS);
    this.fit = takePlacing(tag, compilation, 'imageFit');
    tag.silent = true;
    if (this.kind?.name === 'barcode') tag.example = sampleBarcode(literal(this.kind, 0) ?? '');
    else tag.example = this.kind?.name === 'chart' ? SAMPLE_CHART : SAMPLE_PICTURE;
    const mode = literal(this.fit, 0);
    if (mode !== undefined && !parseFitMode(mode)) {
      compilation.warn(
        tag.site,
        'bad-argument',
        `imageFit takes ${FIT_MODES.join(', ')}. "${mode}" was read as fillWidth.`,
      );
    }
  }

  /** Whether the tag asks for a mode, where the format would otherwise leave the size alone. */
  get namesFit(): boolean {
    return this.fit !== undefined;
  }

  /** A node for among children or as an attribute's value. What `write` gives must be escaped already. */
  markup(write: WritePicture): Dynamic {
    return new Dynamic((binder) => {
      const shown = this.bind(binder);
      return (run, out) => out.later(shown(run).then((arrived) => write(arrived, run, out.name ?? '')));
    });
  }

  bind(binder: Binder): Evaluate<Promise<Shown>> {
    const { tag } = this;
    const operands = [this.fit?.args[0], ...(this.kind?.args ?? [])];
    const readers = [
      binder.value(tag),
      ...operands.map((each) => (each ? binder.argument(tag, each) : () => undefined)),
    ];
    return (run) => {
      const inputs = readers.map((read) => read(run));
      const latest = run.state(this.latest);
      if (!latest.shown || inputs.some((input, at) => !Object.is(input, latest.inputs?.[at]))) {
        const [value, mode, ...args] = inputs;
        Object.assign(latest, { inputs, shown: this.show(run, value, parseFitMode(mode), args) });
      }
      return latest.shown as Promise<Shown>;
    };
  }

  private async show(run: Run, value: unknown, mode: FitMode | undefined, args: unknown[]): Promise<Shown> {
    const { accept, box, available } = this.place;
    const kind = this.kind?.name;
    const keys = kind === 'picture' || typeof args[0] === 'function' ? optionReader(args) : undefined;
    const keyed = kind === 'barcode' && keys ? readBarcodeKeys(value, keys) : undefined;
    const layout = keyed?.layout ?? (keys ? readPictureLayout(keys) : {});
    const request = { site: this.tag.site, accept, required: layout.required };
    const queue = PictureQueue.of(run);
    let arrival: Promise<Picture>;
    if (kind === 'barcode') {
      const aspect = box && mode && mode !== 'fillWidth' && mode !== 'contain' ? box.width / box.height : undefined;
      arrival = queue.draw(async (media, options) => {
        if (keyed) return media.barcode(keyed.request, options);
        const symbology = String(args[0] ?? 'qrcode');
        return media.barcode({ symbology, value, options: { aspect, ...parseBarcodeOptions(args.slice(1)) } }, options);
      }, request);
    } else if (kind === 'chart') {
      arrival = queue.draw(
        (media, options) => media.chart({ value, lang: run.settings.lang, shape: box }, options),
        request,
      );
    } else arrival = queue.load(value, request);
    const picture = await arrival;
    // A barcode is never stretched or cut, and the placeholder never pushes the page about.
    const isBound = queue.isPlaceholder(picture) || (kind === 'barcode' && mode !== undefined && mode !== 'fillWidth');
    const used = isBound ? 'contain' : (mode ?? 'fillWidth');
    const size = box ? fitPicture(picture, box, used) : sizePicture(picture, layout, available);
    return { picture, layout, mode: used, ...size };
  }
}

/** The section syntax passes a function. A tag passes `name:value` texts, or an object of them. */
function optionReader(args: unknown[]): ReadOption {
  if (typeof args[0] === 'function') return args[0] as ReadOption;
  const entries = args.flatMap((each) =>
    typeof each === 'object'
      ? Object.entries(each ?? {})
      : [String(each).split(/\s*[:=]\s*(.*)/s, 2) as [string, string]],
  );
  const options = new Map<string, unknown>(entries);
  return (name) => options.get(name);
}

function sampleBarcode(symbology: string): string {
  if (/^(gs1|ean128)/.test(symbology)) return '(01)09501101530003';
  return { ean13: '4006381333931', ean8: '96385074', upca: '036000291452' }[symbology] ?? '12345678';
}

/** Takes the picture's tag among those in a placeholder's descriptions; give the likeliest description first. */
export function claimPicture(
  descriptions: readonly Node[],
  compilation: Compilation,
  place: PicturePlace,
): PictureSlot | undefined {
  const tags = descriptions.flatMap(tagsIn).filter((tag) => !tag.silent && !placingCall(tag, compilation, 'color'));
  const isAlone = (tag: Tag): boolean => tag.parent?.text.trim() === '';
  const tag =
    tags.find((each) => placingCall(each, compilation, ...KINDS, 'imageFit')) ?? tags.find(isAlone) ?? tags[0];
  if (!tag) return undefined;
  // Editors store a description twice.
  for (const twin of tags) if (twin.site.tag === tag.site.tag) twin.silent = true;
  return new PictureSlot(tag, compilation, place);
}

/** Takes a tag in running text that asks for a picture: `:picture`, `:chart`, a `:barcode` that no font
 * shows, or the section syntax's `{%photo}` and `{|code}`. */
export function claimLoosePicture(tag: Tag, compilation: Compilation, place: PicturePlace): PictureSlot | undefined {
  const call = tag.silent || tag.parent instanceof Attribute ? undefined : placingCall(tag, compilation, ...KINDS);
  const isFont = call?.name === 'barcode' && call.args.length === 1 && hasBarcodeFont(literal(call, 0) ?? '');
  return call && !isFont ? new PictureSlot(tag, compilation, place) : undefined;
}
