import { readFile, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import type { Media, PictureOptions } from '../../media/media.js';
import { type Picture, pictureError } from '../../media/pictures/picture.js';
import { type Limits, limitError } from '../../problems/limits.js';
import { messageOf } from '../../problems/problem.js';

const ADDRESS = /^\s*https?:/i;
const FILE_NAME = /^[^:<]{1,500}\.(?:png|jpe?g|gif|webp|svg|tiff?|bmp|avif)$/i;

export function isInline(source: unknown): boolean {
  return typeof source === 'string' && !ADDRESS.test(source) && !FILE_NAME.test(source);
}

/** Loads the pictures of layouts. `assets` is the one folder that they may name files in. */
export class Pictures {
  /** By the element that showed them last, so that a background is decoded once for a whole batch. */
  private readonly last = new WeakMap<object, { source: unknown; picture: Picture }>();

  constructor(
    private readonly media: Media,
    private readonly limits: Limits,
    private readonly assets: string | undefined,
  ) {}

  get placeholder(): Picture {
    return this.media.placeholder;
  }

  async load(source: unknown, options: PictureOptions): Promise<Picture> {
    const isFile = typeof source === 'string' && FILE_NAME.test(source);
    return this.media.picture(isFile ? await this.readAsset(source) : source, options);
  }

  /** A PNG or JPEG that is known to decode. */
  async forElement(element: object, source: unknown, options: PictureOptions): Promise<Picture> {
    const last = this.last.get(element);
    if (last && last.source === source && isInline(source)) return last.picture;
    const loaded = await this.load(source, { ...options, accept: 'raster' });
    const picture = loaded.hash === last?.picture.hash ? last.picture : await decodable(loaded);
    this.last.set(element, { source, picture });
    return picture;
  }

  private async readAsset(name: string): Promise<Buffer> {
    if (this.assets === undefined) {
      throw pictureError(
        `"${name}" names a file. Name its folder as "assets" in createEngine, or give a URL or a data URI.`,
      );
    }
    const folder = await realpath(this.assets).catch(() => undefined);
    const file = folder && (await realpath(join(folder, name)).catch(() => undefined));
    const inside = file ? relative(folder, file) : '..';
    const found = file && !isAbsolute(inside) && inside.split(sep)[0] !== '..' ? await stat(file) : undefined;
    if (!file || !found?.isFile()) throw pictureError(`The assets folder has no file "${name}".`);
    if (found.size > this.limits.fetchSize) throw limitError('fetchSize', this.limits, `The size of "${name}"`);
    return readFile(file).catch((error) => Promise.reject(pictureError(`"${name}" cannot be read (${error.code}).`)));
  }
}

/** A picture that is cut off has a sound header, and a drawer would leave it out in silence. */
async function decodable(picture: Picture): Promise<Picture> {
  const { default: sharp } = await import('sharp');
  try {
    await sharp(picture.bytes, { limitInputPixels: false, failOn: 'error' })
      .resize(8, 8, { fit: 'fill' })
      .raw()
      .toBuffer();
    return picture;
  } catch (error) {
    throw pictureError(`The ${picture.type.toUpperCase()} picture is damaged: ${messageOf(error).split('\n')[0]}.`);
  }
}
