// The fonts that a document asks the system for. Those that it embeds are left out.
import { Archive, isZip } from '../../archive/archive.js';
import { unpack } from '../../archive/entry.js';
import { decodeText } from '../../markup/decode.js';
import type { Element } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import type { Limits } from '../../problems/limits.js';
import { StylePruner } from './docx-styles.js';
import { allElements } from './joinable.js';

const GENERIC =
  /^(serif|sans-serif|monospace|cursive|fantasy|system-ui|ui-.*|inherit|initial|unset|-apple-system|var\(.*|\{.*)$/i;
const unquoted = (name: string): string => name.trim().replace(/^["']|["']$/g, '');

export async function fontsOf(content: Buffer, limits: Limits): Promise<string[]> {
  const names = isZip(content) ? packageFonts(await Archive.open(content, limits)) : textFonts(content, limits);
  return [...new Set(names.filter((name): name is string => Boolean(name)))].sort();
}

type Names = (string | undefined)[];

function packageFonts(archive: Archive): Names {
  const pruned = archive.has('content.xml') ? undefined : new StylePruner().prune(archive);
  const trees = archive.entries
    // Sheets name no font, and may be huge. The others are copies or lists of what is not used.
    .filter(({ name }) => name.endsWith('.xml') && !/worksheets\/|stylesWithEffects|glossary|customXml/.test(name))
    .map(({ name }) => {
      const packed = pruned?.get(name);
      return packed ? parseXml(unpack({ name, packed }).toString()) : archive.xml(name);
    });
  const elements = trees.flatMap(allElements);
  return pruned ? ooxmlFonts(elements) : odfFonts(elements);
}

function ooxmlFonts(elements: Element[]): Names {
  const theme = (kind: string): string | undefined =>
    elements
      .find(({ name }) => name === `a:${kind}Font`)
      ?.element('a:latin')
      ?.get('typeface');
  const embedded = elements.flatMap((element) => {
    if (element.name === 'w:embedRegular') return element.closest('w:font')?.get('w:name');
    return element.name === 'p:embeddedFont' ? element.element('p:font')?.get('typeface') : [];
  });
  const names = elements.map((element) => {
    if (element.name === 'w:rFonts')
      return element.get('w:asciiTheme')
        ? theme(element.get('w:asciiTheme')?.slice(0, 5) ?? '')
        : element.get('w:ascii');
    if (element.name === 'rFont' || (element.name === 'name' && element.closest('font'))) return element.get('val');
    const typeface = element.name === 'a:latin' && !element.closest('a:theme') ? element.get('typeface') : undefined;
    return typeface?.startsWith('+') ? theme(typeface.startsWith('+mj') ? 'major' : 'minor') : typeface;
  });
  return names.filter((name) => !embedded.includes(name));
}

function odfFonts(elements: Element[]): Names {
  const faces = new Map(
    elements.filter(({ name }) => name === 'style:font-face').map((face) => [face.get('style:name'), face]),
  );
  const referred = new Set(
    elements.flatMap(({ attributes }) =>
      attributes.filter(({ name }) => /(?<!next-)style-name$/.test(name)).map(({ value }) => value),
    ),
  );
  return elements.map((element) => {
    const style = element.closest('style:style');
    if (element.name !== 'style:text-properties' || (style && !referred.has(style.get('style:name') ?? '')))
      return undefined;
    const face = faces.get(element.get('style:font-name'));
    return face?.find('svg:font-face-uri')
      ? undefined
      : unquoted(face?.get('svg:font-family') ?? element.get('fo:font-family') ?? '');
  });
}

function textFonts(content: Buffer, limits: Limits): Names {
  const text = decodeText(content, 'The template', 'windows-1252');
  if (/<office:document[\s>]/.test(text)) return odfFonts(allElements(parseXml(text, 'the template', limits)));
  const firstFamily = (css: string): string[] =>
    [...css.matchAll(/font-family\s*:\s*("[^"]+"|'[^']+'|[^,;}"'<!]+)/gi)].map(([, name = '']) => unquoted(name));
  const own = (text.match(/@font-face\s*\{[^}]*/gi) ?? []).flatMap(firstFamily);
  return firstFamily(text).filter((name) => !own.includes(name) && !GENERIC.test(name));
}
