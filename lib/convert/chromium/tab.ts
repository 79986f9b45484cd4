import type { CDPSession, Connection, Protocol } from 'puppeteer-core';
import { limitError } from '../../problems/limits.js';
import { messageOf, PlatenError } from '../../problems/problem.js';
import type { ChromiumJob, PhotoSettings, PrintSettings, Viewport } from './job.js';
import { pixelsOfPaper } from './paper.js';

const STANDARD_VIEWPORT: Viewport = { width: 1280, height: 720, deviceScaleFactor: 1 };
/** Laying the page out is what starts its fonts and background pictures loading. */
const SETTLE = 'document.documentElement.offsetHeight, document.fonts.ready.then(() => {})';
/** The size of the first `@page` rule that gives one. A picture of such a page is that large. */
const PAGE_SIZE = `(() => {
  const rules = [...document.styleSheets].flatMap((sheet) => { try { return [...sheet.cssRules]; } catch { return []; } });
  return rules.find((rule) => rule instanceof CSSPageRule && rule.style.size)?.style.size ?? '';
})()`;

/** One page of the browser, which shows one document after another. */
export class Tab {
  private job: ChromiumJob | undefined;
  private readonly requests = new Set<Promise<void>>();
  private fetched = false;
  private emulation = '';
  private onLoad = (): void => {};

  private constructor(
    private readonly session: CDPSession,
    private readonly frameId: string,
    private readonly scripts: boolean,
  ) {
    session.on('Page.loadEventFired', () => this.onLoad());
    session.on('Page.javascriptDialogOpening', () => {
      session.send('Page.handleJavaScriptDialog', { accept: false }).catch(() => {});
    });
    session.on('Fetch.requestPaused', (event) => {
      // The answer fails if the page has meanwhile given the request up.
      const request: Promise<void> = this.answer(event)
        .catch(() => {})
        .finally(() => this.requests.delete(request));
      this.requests.add(request);
    });
  }

  static async open(
    connection: Connection,
    scripts: boolean,
    onCrash: () => void,
    browserContextId?: string,
  ): Promise<Tab> {
    const { targetId } = await connection.send('Target.createTarget', { url: 'about:blank', browserContextId });
    const session = await connection.createSession({ targetId } as Protocol.Target.TargetInfo);
    const tab = new Tab(session, targetId, scripts);
    session.on('Inspector.targetCrashed', onCrash);
    await Promise.all([
      session.send('Page.enable'),
      session.send('Inspector.enable'),
      session.send('Fetch.enable'),
      session.send('Emulation.setScriptExecutionDisabled', { value: !scripts }),
    ]);
    return tab;
  }

  async convert(job: ChromiumJob): Promise<Buffer> {
    if (this.fetched) await this.forget();
    this.job = job;
    try {
      const { output } = job;
      await this.emulate('print' in output ? 'print' : 'screen', job.viewport ?? STANDARD_VIEWPORT);
      const html = job.html + ('print' in output ? output.print.style : '');
      await this.untilLoaded(() => this.session.send('Page.setDocumentContent', { frameId: this.frameId, html }));
      await this.settle();
      return await ('print' in output ? this.print(output.print) : this.photograph(output.photo, job));
    } finally {
      this.job = undefined;
    }
  }

  /** A page keeps what it has fetched, and would show it to a document that may not fetch it. */
  private async forget(): Promise<void> {
    this.fetched = false;
    await this.untilLoaded(() => this.session.send('Page.navigate', { url: 'about:blank' }));
  }

  private async untilLoaded(load: () => Promise<unknown>): Promise<void> {
    const loaded = new Promise<void>((resolve) => {
      this.onLoad = resolve;
    });
    await load();
    await loaded;
  }

  private async emulate(media: string, viewport: Viewport): Promise<void> {
    const wanted = JSON.stringify([media, viewport]);
    if (wanted === this.emulation) return;
    this.emulation = wanted;
    await Promise.all([
      this.session.send('Emulation.setEmulatedMedia', { media }),
      this.session.send('Emulation.setDeviceMetricsOverride', { ...viewport, mobile: false }),
    ]);
  }

  private async settle(): Promise<void> {
    do {
      await Promise.all(this.requests);
      await this.session.send('Runtime.evaluate', { expression: SETTLE, awaitPromise: true });
      // What a script does with an answer, such as asking for more, shows only a moment later.
      if (this.scripts) await new Promise((resolve) => setTimeout(resolve, 50));
    } while (this.requests.size > 0);
  }

  private async answer({
    requestId,
    request,
    resourceType,
    frameId,
  }: Protocol.Fetch.RequestPausedEvent): Promise<void> {
    this.fetched = true;
    const leavesPage = resourceType === 'Document' && frameId === this.frameId;
    const response = request.method === 'GET' && !leavesPage ? await this.job?.fetch(request.url) : undefined;
    if (!response) {
      await this.session.send('Fetch.failRequest', { requestId, errorReason: 'Aborted' });
      return;
    }
    // A style sheet's own addresses are relative to where it was found.
    const moved = resourceType === 'Stylesheet' && response.url !== request.url;
    const headers = {
      'access-control-allow-origin': '*',
      'cache-control': 'no-store',
      ...(moved ? { location: response.url } : { 'content-type': String(response.headers['content-type'] ?? '') }),
    };
    await this.session.send('Fetch.fulfillRequest', {
      requestId,
      responseCode: moved ? 302 : 200,
      responseHeaders: Object.entries(headers).flatMap(([name, value]) => (value ? { name, value } : [])),
      body: moved ? '' : response.body.toString('base64'),
    });
  }

  private async print({ request }: PrintSettings): Promise<Buffer> {
    try {
      return Buffer.from((await this.session.send('Page.printToPDF', request)).data, 'base64');
    } catch (cause) {
      const reason = /(Page range.*|invalid print parameters.*|content area is empty)/i.exec(messageOf(cause))?.[0];
      if (!reason) throw cause;
      const message = `Chromium cannot print with this paper, these margins or these pages: ${reason}.`;
      throw new PlatenError({ code: 'invalid-option', message }, { cause });
    }
  }

  private async photograph(photo: PhotoSettings, job: ChromiumJob): Promise<Buffer> {
    const viewport = job.viewport ?? (await this.fitToPaper());
    const { cssContentSize } = await this.session.send('Page.getLayoutMetrics');
    const { width, height } = photo.fullPage ? cssContentSize : viewport;
    const density = viewport.deviceScaleFactor;
    const asked = photo.width ? photo.width / width : photo.height && photo.height / height;
    const scale = asked ? asked / density : photo.scale;
    const clip = {
      x: 0,
      y: 0,
      width,
      height: photo.width && photo.height ? (photo.height * width) / photo.width : height,
      scale,
    };
    if (clip.width * clip.height * (scale * density) ** 2 > job.limits.pixels) {
      throw limitError('pixels', job.limits, 'The size of the picture of this page');
    }
    const color = photo.transparent ? { r: 0, g: 0, b: 0, a: 0 } : undefined;
    await this.session.send('Emulation.setDefaultBackgroundColorOverride', { color });
    const { format } = photo;
    const quality = format === 'png' ? undefined : photo.quality;
    const { data } = await this.session.send('Page.captureScreenshot', {
      format,
      quality,
      clip,
      captureBeyondViewport: true,
    });
    if (!data)
      throw new PlatenError({ code: 'limit-exceeded', message: `The page is too large for a ${format} picture.` });
    return Buffer.from(data, 'base64');
  }

  private async fitToPaper(): Promise<Viewport> {
    const { result } = await this.session.send('Runtime.evaluate', { expression: PAGE_SIZE });
    const size = pixelsOfPaper(String(result.value));
    if (!size) return STANDARD_VIEWPORT;
    const viewport = { ...size, deviceScaleFactor: 1 };
    await this.emulate('screen', viewport);
    await this.settle();
    return viewport;
  }
}
