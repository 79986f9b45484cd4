// LibreOffice reads the files that an SVG picture names, and knows an SVG by its bytes, whatever it is called.
import { constants, gunzipSync, inflateRawSync } from 'node:zlib';
import { type Entry, unpack } from '../../archive/entry.js';
import { cleanSvg } from '../../media/svg/clean.js';
import type { Limits } from '../../problems/limits.js';
import type { Problem } from '../../problems/problem.js';
import { leftOut } from './left-out.js';

/** How far into a file LibreOffice looks. */
const HEAD = 2048;
const LARGEST_UNPACKED = 100 * 1024 * 1024;
const SVG = /^[\s\xBB-\xFF]*(?=<).*?(<svg|DOCTYPE svg)/s;
/** An address other than that of an element, or of an embedded PNG, JPEG or GIF, unless it is only clicked on. */
const ADDRESS =
  /<(?!(?:\w+:)?a\s)[\w:]+\s(?:[^<>"']|"[^<"]*"|'[^<']*')*?href\s*=\s*(["'])(?!#|data:[\w/]*;base64,(?:iVBORw0KGg|\/9j\/|R0lGOD))([^<]*?)\1/;
/** These could spell an address where the pattern does not see it. */
const DECLARATION = /<!(ENTITY|ATTLIST)/;

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;
const letters = (bytes: Buffer): string => bytes.toString('latin1').replaceAll('\0', '');
const mayBeSvg = (bytes: Buffer): boolean => isGzip(bytes) || SVG.test(letters(bytes.subarray(0, 2 * HEAD)));

/** The picture without its links. Undefined for any file but an SVG that has some. */
export function unlinkSvg(file: Buffer, limits: Limits, warnings: Problem[]): Buffer | undefined {
  if (!mayBeSvg(file)) return undefined;
  try {
    const bytes = isGzip(file) ? gunzipSync(file, { maxOutputLength: LARGEST_UNPACKED }) : file;
    const text = mayBeSvg(bytes) ? letters(bytes) : '';
    const address = ADDRESS.exec(text)?.[2];
    if (address === undefined && !DECLARATION.test(text)) return undefined;
    if (address && !address.startsWith('data:')) warnings.push(leftOut(address));
    return cleanSvg(bytes, limits).bytes;
  } catch {
    // LibreOffice might still read a part of it.
    return Buffer.alloc(0);
  }
}

export function unlinkBase64Svg(base64: string, limits: Limits, warnings: Problem[]): string | undefined {
  return unlinkSvg(Buffer.from(base64, 'base64'), limits, warnings)?.toString('base64');
}

/** Unpacks only the start of a file that is no SVG. */
export function unlinkPackedSvg(entry: Entry, limits: Limits, warnings: Problem[]): Buffer | undefined {
  const { chunks, deflated, size } = entry.packed;
  let head: Buffer = Buffer.from((chunks[0] ?? Buffer.alloc(0)).subarray(0, HEAD + 512));
  try {
    if (deflated) head = inflateRawSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return undefined;
  }
  const isOther = head.length >= Math.min(size, HEAD) && !mayBeSvg(head);
  return isOther ? undefined : unlinkSvg(unpack(entry), limits, warnings);
}
