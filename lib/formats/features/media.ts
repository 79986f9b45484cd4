import { setMaxListeners } from 'node:events';
import type { Site } from '../../compiler/site.js';
import { type Run, timeoutError } from '../../executor/run.js';
import { Media, type PictureOptions } from '../../media/media.js';
import type { Accept, Picture } from '../../media/pictures/picture.js';
import { type Limits, limitError } from '../../problems/limits.js';
import { PlatenError } from '../../problems/problem.js';

/** For `run.service`: the engine's one `Media`. */
export const createMedia = (limits: Limits): Media => new Media(limits);

const createQueue = (run: Run): PictureQueue => new PictureQueue(run);

export type LoadPicture = (media: Media, options: PictureOptions) => Promise<Picture>;

interface Request {
  site: Site;
  accept: Accept;
  /** A picture that cannot be had stops the render. */
  required?: boolean | undefined;
}

/**
 * The pictures of one render. They load side by side but arrive in the order in which they were asked for, so that
 * the result does not depend on which server was quicker. One that cannot be had arrives as the placeholder.
 */
export class PictureQueue {
  private readonly media: Media;
  private readonly signal: AbortSignal | undefined;
  private readonly sources: Record<Accept, Map<unknown, Promise<Picture>>> = {
    office: new Map(),
    web: new Map(),
    raster: new Map(),
  };
  private readonly counted = new Set<string>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly run: Run) {
    this.media = run.service(createMedia);
    const { signal, deadline } = run.settings;
    const timeLeft = Math.max(0, Math.ceil(deadline - performance.now()));
    // Node keeps a trace of each joined signal on the caller's, so it is joined only where there is a timeout.
    if (timeLeft < 2 ** 31) {
      this.signal = AbortSignal.any([signal ?? [], AbortSignal.timeout(timeLeft)].flat());
      setMaxListeners(0, this.signal);
    } else this.signal = signal;
  }

  static of(run: Run): PictureQueue {
    return run.state(createQueue);
  }

  /** Each source is read or fetched once in a render. */
  load(source: unknown, request: Request): Promise<Picture> {
    const loading = this.sources[request.accept].get(source) ?? this.media.picture(source, this.options(request));
    loading.catch(() => {});
    this.sources[request.accept].set(source, loading);
    return this.draw(() => loading, request);
  }

  /** Drawing keeps the thread busy, so each waits for its turn, and a render that is out of time stops. */
  draw(load: LoadPicture, request: Request): Promise<Picture> {
    const arrival = this.last.then(async () => {
      this.checkTime();
      return this.count(await load(this.media, this.options(request)).catch((error) => this.replace(error, request)));
    });
    arrival.catch(() => {});
    this.last = arrival;
    return arrival;
  }

  isPlaceholder(picture: Picture): boolean {
    return picture === this.media.placeholder;
  }

  private options({ accept }: Request): PictureOptions {
    return { accept, allowHosts: this.run.settings.allowHosts, signal: this.signal };
  }

  private checkTime(): void {
    this.run.settings.signal?.throwIfAborted();
    if (this.signal?.aborted || performance.now() > this.run.settings.deadline) throw timeoutError();
  }

  private replace(error: unknown, { site, required }: Request): Picture {
    this.checkTime();
    if (!(error instanceof PlatenError)) throw error;
    if (required) this.run.fail(site, error.code, error.message, error);
    this.run.warn(site, error.code, `a placeholder stands for this picture. ${error.message}`);
    return this.media.placeholder;
  }

  private count(picture: Picture): Picture {
    const { run } = this;
    if (!this.counted.has(picture.hash)) run.written += picture.bytes.length + (picture.fallback?.bytes.length ?? 0);
    this.counted.add(picture.hash);
    if (run.written > run.limits.outputSize)
      throw limitError('outputSize', run.limits, 'The size of the result, in bytes,');
    return picture;
  }
}
