import { decodeText } from '../../markup/decode.js';
import type { Limits } from '../../problems/limits.js';
import { toPixels } from '../lengths.js';
import { checkPixels, readHeader, typeOf } from '../pictures/header.js';
import { createPicture, type Picture, type Size, toDataUri } from '../pictures/picture.js';
import { decodeDataUri } from '../pictures/source.js';
import { parseSvg, type SvgElement, writeSvg } from './tree.js';

/** What draws. Scripts, animation, foreign content and includes are not among them. */
const DRAWING_ELEMENTS =
  /^(svg|g|a|defs|symbol|use|switch|title|desc|style|path|rect|circle|ellipse|line|polyline|polygon|text|tspan|textPath|image|marker|pattern|mask|clipPath|linearGradient|radialGradient|stop|filter|fe[A-Z][A-Za-z]+)$/;
const PLAIN_ATTRIBUTE = /^(?!on|xmlns|src$)[a-z][\w-]*$|^xml:space$/i;
const OUTSIDE_REFERENCE =
  /(?:url|src|image|image-set)\((?!\s*['"]?(?:#|data:(?:font|application\/(?:x-)?font)))[^)]*\)?/gi;

/** Rewrites an SVG so that whatever shows it reaches no file or address and runs no script. */
export function cleanSvg(bytes: Buffer, limits: Limits): Picture {
  return svgPicture(parseSvg(decodeText(bytes, 'The SVG picture', 'windows-1252'), limits), limits);
}

export function svgPicture(root: SvgElement, limits: Limits): Picture {
  clean(root, limits);
  const size = sizeOf(root);
  const { attributes } = root;
  if (!attributes.has('viewBox')) attributes.set('viewBox', `0 0 ${size.width} ${size.height}`);
  attributes.set('width', String(size.width)).set('height', String(size.height));
  attributes.set('xmlns', 'http://www.w3.org/2000/svg').set('xmlns:xlink', 'http://www.w3.org/1999/xlink');
  return createPicture(Buffer.from(writeSvg(root)), 'svg', size);
}

function clean(element: SvgElement, limits: Limits): void {
  const attributes = new Map<string, string>();
  for (const [name, value] of element.attributes) {
    if (/(^|:)href$/i.test(name)) {
      const kept = inside(value.trim(), limits);
      if (kept) attributes.set('xlink:href', kept);
    } else if (PLAIN_ATTRIBUTE.test(name)) attributes.set(name, cleanCss(value));
  }
  element.attributes = attributes;
  if (element.name === 'style') {
    element.children = [cleanCss(element.children.filter((child) => typeof child === 'string').join(''))];
  }
  element.children = element.children.filter((child) => typeof child === 'string' || DRAWING_ELEMENTS.test(child.name));
  for (const child of element.children) if (typeof child !== 'string') clean(child, limits);
}

function cleanCss(css: string): string {
  // An escape, or a character that is dropped on writing, could spell a name that the patterns would miss.
  const literal = css.replace(/[\\\ufffe\uffff\p{Cs}]|(?![\t\n\r])\p{Cc}/gu, '');
  return literal.replace(/@import[^;]*;?/gi, ' ').replace(OUTSIDE_REFERENCE, 'none');
}

/** A reference that stays within the file: to one of its elements, or to an embedded PNG, JPEG, GIF or SVG. */
function inside(reference: string, limits: Limits): string | undefined {
  if (reference.startsWith('#')) return reference;
  // Photoshop writes `data:img/png`, so only the bytes tell the type.
  if (!/^data:(image|img)\/(png|jpe?g|gif|svg)/i.test(reference)) return undefined;
  const bytes = decodeDataUri(reference);
  const type = typeOf(bytes);
  // Base64 grows with each level, which bounds their number.
  if (type === 'svg') return /^[^,]*;base64,/.test(reference) ? toDataUri(cleanSvg(bytes, limits)) : undefined;
  const header = readHeader(bytes, type);
  if (header === undefined) return undefined;
  checkPixels(header, limits);
  return `data:image/${type};base64,${bytes.toString('base64')}`;
}

function sizeOf({ attributes }: SvgElement): Size {
  const box =
    attributes
      .get('viewBox')
      ?.trim()
      .split(/[\s,]+/) ?? [];
  const boxWidth = toPixels(Number(box[2])) ?? 300;
  const ratio = boxWidth / (toPixels(Number(box[3])) ?? 150);
  const height = toPixels(attributes.get('height'));
  const width = toPixels(attributes.get('width')) ?? (height === undefined ? boxWidth : height * ratio);
  return { width, height: height ?? width / ratio };
}
