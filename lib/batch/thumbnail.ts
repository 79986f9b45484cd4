import type { Engine } from '../engine/api.js';
import { extensionOf } from './names.js';

const WIDTH = 600;

/** A picture of the first page of the document `name`, in the format of the name `picture`. */
export async function thumbnailOf(engine: Engine, content: Buffer, name: string, picture: string): Promise<Buffer> {
  const convertTo = { formatName: extensionOf(picture), formatOptions: { PixelWidth: WIDTH } };
  return (await engine.convert(content, { extension: extensionOf(name), convertTo })).content;
}
