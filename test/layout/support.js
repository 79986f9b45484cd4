// Builds small layouts, and reads what was drawn.
import { execFileSync } from 'node:child_process';
import sharp from 'sharp';

export const file = (json) => Buffer.from(JSON.stringify(json));

/** A label of 200 by 100 points. */
export function label(elements, more = {}) {
  const dimensions = { width: '200pt', height: '100pt' };
  return file({ formatVersion: 1, meta: { name: 'Test' }, dimensions, elements, ...more });
}

/** `box` is x, y, width and height, in points. */
export function element(id, type, [x, y, width, height], more = {}) {
  const position = { mode: 'absolute', x: `${x}pt`, y: `${y}pt` };
  return { id, type, position, width: `${width}pt`, height: `${height}pt`, ...more };
}

export const text = (value, more = {}, box = [10, 10, 180, 80]) =>
  element('text', 'text', box, { content: { value }, ...more });

/** A white canvas of 400 by 200 pixels. */
export function canvas(fields, more = {}) {
  const placed = fields.map((field, index) => ({ position: { x: 20, y: 10 + 16 * index }, ...field }));
  return file({ dimensions: { x: 400, y: 200 }, backgroundColour: 'white', fields: placed, ...more });
}

export const plainPng = (background, width = 4, height = 4) =>
  sharp({ create: { width, height, channels: 4, background } })
    .png()
    .toBuffer();

export const dataUri = (png) => `data:image/png;base64,${png.toString('base64')}`;

export function linesOf(pdf) {
  const output = execFileSync('pdftotext', ['-raw', '-', '-'], { input: pdf }).toString();
  return output.split(/[\n\f]/).filter(Boolean);
}

/** A picture's colours: `at` gives one as [r, g, b], and `ink` the box around all that is not nearly white. */
export async function pixelsOf(picture) {
  const { data, info } = await sharp(picture)
    .flatten({ background: 'white' })
    .raw()
    .toBuffer({ resolveWithObject: true });
  const at = (x, y) => [...data.subarray((y * info.width + x) * 3, (y * info.width + x) * 3 + 3)];
  const ink = { left: info.width, top: info.height, right: 0, bottom: 0 };
  for (let index = 0; index < data.length; index++) {
    if (data[index] > 160) continue;
    const [x, y] = [Math.floor(index / 3) % info.width, Math.floor(index / 3 / info.width)];
    ink.left = Math.min(ink.left, x);
    ink.top = Math.min(ink.top, y);
    ink.right = Math.max(ink.right, x + 1);
    ink.bottom = Math.max(ink.bottom, y + 1);
  }
  return { width: info.width, height: info.height, at, ink, data };
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** The messages of the error that a promise ends in. */
export const refusal = (promise) =>
  promise.then(
    () => ['no error'],
    (error) => error.problems.map(({ message }) => message),
  );
