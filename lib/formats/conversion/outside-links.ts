// LibreOffice opens some linked files whatever its settings say, so the copy that it gets has no such link.
import type { Archive } from '../../archive/archive.js';
import { type Container, Element, Raw, serialize } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import type { Limits } from '../../problems/limits.js';
import type { Problem } from '../../problems/problem.js';
import { leftOut } from './left-out.js';
import { unlinkBase64Svg, unlinkPackedSvg } from './svg-links.js';

/** Relationships that are followed only on a click, or on an update of links, which is off. */
const PASSIVE = /\/(hyperlink|attachedTemplate|externalLinkPath|externalLinkLongPath|xlPathMissing|mailMergeSource)$/;
/** ODF elements whose address is followed only on a click. */
const CLICKED = /(^|:)(a|event-listener|area-\w+|button|image-frame|form|template|hyperlink-behaviour)$/;
const OUTSIDE = /^\s*([a-z][\w+.-]*:|[/\\])|(^|[/\\])(\.|%2e){2}([/\\]|$)/i;
/** An embedded file, or an address that names neither a picture in the package nor an object's folder. */
const SUSPECT =
  /binary-data|:href\s*=\s*["'](?!(\.\/)?(Pictures\/|ObjectReplacements\/|Object )[\w -]+(\.\w+)?["']|#|["'])/;
const NOWHERE = 'about:blank';

/** The parts of a package that had links, without them. */
export function unlinkPackage(archive: Archive, warnings: Problem[]): Map<string, string | Buffer> {
  const changed = new Map<string, string | Buffer>();
  const isOdf = archive.has('META-INF/manifest.xml') || archive.has('content.xml');
  const { limits } = archive;
  for (const entry of archive.entries.filter(({ packed }) => packed.size > 0)) {
    const { name } = entry;
    let unlinked: string | Buffer | undefined;
    if (/\.rels$/i.test(name)) unlinked = unlinkRelationships(archive.text(name), name, limits, warnings);
    else if (isOdf && /(content|styles)\.xml$/i.test(name)) unlinked = unlinkOdf(archive.text(name), limits, warnings);
    else unlinked = unlinkPackedSvg(entry, limits, warnings);
    if (unlinked !== undefined) changed.set(name, unlinked);
  }
  return changed;
}

function unlinkRelationships(text: string, part: string, limits: Limits, warnings: Problem[]): string | undefined {
  const root = parseXml(text, part, limits);
  const links = (root.elements()[0]?.elements() ?? []).filter((element) => {
    const target = element.get('Target') ?? '';
    const outside = element.get('TargetMode')?.toLowerCase() === 'external' || /^\s*[a-z][\w+.-]*:/i.test(target);
    return outside && target !== NOWHERE && !PASSIVE.test(element.get('Type') ?? '');
  });
  for (const link of links) {
    // A chart or an object shows what it has stored, so only a picture is missed.
    if (link.get('Type')?.endsWith('/image')) warnings.push(leftOut(link.get('Target') ?? ''));
    link.set('Target', NOWHERE);
  }
  return links.length > 0 ? serialize(root) : undefined;
}

/** Also for a flat file. Undefined when there is nothing to change. */
export function unlinkOdf(text: string, limits: Limits, warnings: Problem[], flat = false): string | undefined {
  if (!flat && !SUSPECT.test(text)) return undefined;
  const root: Container = parseXml(text, 'the document', limits);
  let changed = false;
  root.walk((node) => {
    if (!(node instanceof Element) || CLICKED.test(node.name)) return;
    const picture = node.name.endsWith(':binary-data') ? unlinkBase64Svg(node.text, limits, warnings) : undefined;
    if (picture !== undefined) {
      node.setChildren([new Raw(picture)]);
      changed = true;
    }
    for (const { name, value } of node.attributes) {
      if (!name.endsWith(':href') || /^(#|data:|\.\.?$|$)/.test(value) || !(flat || OUTSIDE.test(value))) continue;
      if (/(^|:)(fill-|background-)?image$/.test(node.name)) warnings.push(leftOut(value));
      node.unset(name);
      changed = true;
    }
  });
  return changed ? serialize(root) : undefined;
}

const RTF_TOKEN = /\\'([0-9a-f]{2})|\\u(\d+) ?|\\[a-z]+-?\d* ?|\\[\s\S]|([{}])|([^\\{}\s])/giy;
const INSTRUCTION_LENGTH = 4096;

/** Hides the instructions of fields that include a file. What such a field last showed stays. */
export function unlinkRtf(content: Buffer): Buffer {
  const text = content.toString('latin1');
  const hidden = text.replace(/(\\\*\s*)?\\fldinst/g, (word, _, at: number) => {
    let [letters, depth] = ['', 0];
    const instruction = text.slice(at + word.length, at + INSTRUCTION_LENGTH).replace(/\s+/g, '\\ ');
    for (const [, hex, code, brace, letter = ''] of instruction.matchAll(RTF_TOKEN)) {
      depth += brace === '{' ? 1 : brace ? -1 : 0;
      if (depth < 0) break;
      letters += hex || code ? String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number(code)) : letter;
    }
    return /^[^"]*(INCLUDE|IMPORT)/i.test(letters) ? '\\*\\unlinked' : word;
  });
  return hidden === text ? content : Buffer.from(hidden, 'latin1');
}
