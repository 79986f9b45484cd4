import type { Limits } from '../../problems/limits.js';
import { toPixels } from '../lengths.js';
import { checkPixels, readHeader, typeOf } from '../pictures/header.js';
import { createPicture, type Picture, type Size } from '../pictures/picture.js';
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
  const latin = /^<\?xml[^>]*encoding=["'](iso-8859-1|windows-1252)/i.test(bytes.toString('latin1', 0, 100));
  return svgPicture(parseSvg(bytes.toString(latin ? 'latin1' : 'utf8'), limits), limits);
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
      if (isInside(value, limits)) attributes.set('xlink:href', value.trim());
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

/** Whether a reference stays within the file: to one of its elements, or to an embedded PNG, JPEG or GIF. */
function isInside(reference: string, limits: Limits): boolean {
  if (reference.trim().startsWith('#')) return true;
  if (!/^\s*data:image\/(png|jpe?g|gif);base64,/i.test(reference)) return false;
  const bytes = decodeDataUri(reference);
  const header = readHeader(bytes, typeOf(bytes));
  if (header !== undefined) checkPixels(header, limits);
  return header !== undefined;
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
