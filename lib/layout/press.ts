import { type Run, timeoutError } from '../executor/run.js';
import type { Media } from '../media/media.js';
import { type Limits, limitError } from '../problems/limits.js';
import { suggestion } from '../problems/nearest.js';
import { type Problem, TemplateError } from '../problems/problem.js';
import type { PdfDrawer } from './draw/pdf.js';
import { pixelGrid, rasterize } from './draw/raster.js';
import { drawSvg } from './draw/svg.js';
import { Composer } from './fill/compose.js';
import { Lettering } from './fill/lettering.js';
import { Pictures } from './fill/pictures.js';
import { type FillTags, Values } from './fill/values.js';
import { at, type Layout } from './model.js';
import { layoutJson, readLayout } from './read/layout.js';
import type { Target } from './target.js';
import { SANS } from './text/font-files.js';
import { FontLibrary } from './text/fonts.js';

export interface PressOptions {
  fonts?: readonly string[] | undefined;
  assets?: string | undefined;
}

/** Reads and draws the layouts of one engine, and holds their fonts and caches. */
export class Press {
  private pictures: Pictures | undefined;
  private pdf: Promise<PdfDrawer> | undefined;

  static async open(limits: Limits, options: PressOptions): Promise<Press> {
    const lettering = new Lettering(await FontLibrary.open(options.fonts));
    return new Press(limits, lettering, options.assets);
  }

  private constructor(
    private readonly limits: Limits,
    private readonly lettering: Lettering,
    private readonly assets: string | undefined,
  ) {}

  read(bytes: Uint8Array): Layout {
    const layout = readLayout(layoutJson(bytes, this.limits), this.limits);
    const { fonts } = this.lettering;
    for (const { body, place } of layout.elements) {
      if (body.type !== 'text' || fonts.has(body.font.family)) continue;
      const advice = suggestion(body.font.family, fonts.families) || ' Add its file with "fonts" in createEngine.';
      const message = `${at(place)}, fontFamily: there is no font "${body.font.family}", so ${SANS} is used.${advice}`;
      layout.warnings.push({ code: 'unknown-font', message });
    }
    return layout;
  }

  async draw(
    layout: Layout,
    target: Target,
    { run, fill, media }: { run: Run; fill: FillTags; media: Media },
  ): Promise<{ content: Buffer; warnings: Problem[] }> {
    const { extension, dpi, quality } = target;
    const grid =
      extension === 'png' || extension === 'jpg' ? pixelGrid(layout, dpi ?? layout.usualDpi, this.limits) : undefined;
    const { allowHosts, deadline } = run.settings;
    const expiry = new AbortController();
    const [{ signal }, given] = [expiry, run.settings.signal];
    // `AbortSignal.any` would leave a reference on the caller's signal, which a batch keeps for all its rows.
    const abort = (): void => expiry.abort(given?.reason);
    given?.throwIfAborted();
    given?.addEventListener('abort', abort);
    const timeLeft = deadline - performance.now();
    const timer = timeLeft < 2 ** 31 ? setTimeout(() => expiry.abort(timeoutError()), timeLeft) : undefined;
    const values = new Values(layout, run, fill);
    this.pictures ??= new Pictures(media, this.limits, this.assets);
    const tools = { lettering: this.lettering, pictures: this.pictures };
    const scene = await new Composer(layout, values, tools, { allowHosts, signal, dpi }).compose().finally(() => {
      clearTimeout(timer);
      given?.removeEventListener('abort', abort);
    });
    if (values.errors.length > 0) throw new TemplateError(values.errors);

    let content: Buffer;
    if (extension === 'pdf') {
      this.pdf ??= import('./draw/pdf.js').then(({ PdfDrawer }) => new PdfDrawer());
      content = await (await this.pdf).draw(scene);
    } else {
      const svg = drawSvg(scene, grid);
      content = grid && extension !== 'svg' ? await rasterize(svg, extension, grid.dpi, quality) : Buffer.from(svg);
    }
    given?.throwIfAborted();
    if (content.length > this.limits.outputSize) throw limitError('outputSize', this.limits, 'The size of the result');
    return { content, warnings: values.warnings };
  }
}
