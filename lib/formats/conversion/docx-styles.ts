// LibreOffice spends much of a small document's load on styles and lists that the document never uses.
import type { Archive } from '../../archive/archive.js';
import { deflate, type Packed } from '../../archive/entry.js';
import { kindOf, readRelationships } from '../../archive/relationships.js';
import { decodeXml } from '../../markup/escape.js';
import { type Container, type Element, serialize } from '../../markup/tree.js';
import { digestOf } from './joinable.js';

const STYLE_USE = /Style\s[^>]*?val\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const LIST_USE = /numId\s[^>]*?val\s*=\s*["']([^"']*)/g;
/** These pick styles by name, while the document is open. */
const NAMES_STYLES = /\b(TOC|INDEX|STYLEREF|BIBLIOGRAPHY)\b|altChunk/;
const STORIES = ['header', 'footer', 'footnotes', 'endnotes', 'comments'];
/** LibreOffice applies these itself, to headers, notes, links and lists. It knows them by Word's names and by its own. */
const IMPLIED = new RegExp(
  `^(${[
    'normal|standard|header|footer|header and footer|(frame|table) contents|line number(ing)?',
    '(followed)?hyperlink|(visited )?internet link|numbering symbols|bullets|drop caps',
    '(foot|end)note( (text|reference|characters|anchor|symbol))?',
  ].join('|')})$`,
  'i',
);
const CACHE_SIZE = 32;

const value = (element: Element, name: string): string | undefined => element.element(name)?.get('w:val');

function mainPart(archive: Archive): string | undefined {
  return readRelationships(archive, '').find((each) => kindOf(each) === 'officeDocument')?.target;
}

/** Cuts a Word document's styles and lists down to those in use. What it draws stays the same. */
export class StylePruner {
  private readonly cache = new Map<string, Map<string, Packed>>();

  /** The parts to replace. */
  prune(archive: Archive): Map<string, Packed> {
    const main = mainPart(archive);
    const related = main ? readRelationships(archive, main).filter((each) => archive.has(each.target)) : [];
    const [styles, numbering] = ['styles', 'numbering'].map(
      (kind) => related.find((each) => kindOf(each) === kind)?.target,
    );
    if (!main || !styles) return new Map();
    const stories = [main, ...related.filter((each) => STORIES.includes(kindOf(each))).map((each) => each.target)];
    const usedStyles = new Set<string>();
    const usedLists = new Set<string>();
    for (const story of stories) {
      const text = archive.text(story);
      if (NAMES_STYLES.test(text)) return new Map();
      for (const [, id, quoted] of text.matchAll(STYLE_USE)) usedStyles.add(decodeXml(id ?? quoted ?? ''));
      for (const [, id = ''] of text.matchAll(LIST_USE)) usedLists.add(id);
    }
    const sources = digestOf([archive.entry(styles), archive.entry(numbering ?? '')]);
    const key = JSON.stringify([sources, [...usedStyles], [...usedLists]]);
    const pruned = this.cache.get(key) ?? prunedParts(archive, styles, numbering, usedStyles, usedLists);
    this.cache.delete(key);
    this.cache.set(key, pruned);
    if (this.cache.size > CACHE_SIZE) this.cache.delete(this.cache.keys().next().value as string);
    return pruned;
  }
}

function prunedParts(
  archive: Archive,
  stylesPart: string,
  numberingPart: string | undefined,
  usedStyles: Set<string>,
  usedLists: Set<string>,
): Map<string, Packed> {
  const stylesTree = archive.xml(stylesPart);
  const numberingTree = numberingPart ? archive.xml(numberingPart) : undefined;
  const [styles, numbering] = [stylesTree.element('w:styles'), numberingTree?.element('w:numbering')];
  if (!styles || (numberingTree && !numbering)) return new Map();
  const definitions = [
    ...styles.elements('w:style'),
    ...(numbering?.elements('w:num') ?? []),
    ...(numbering?.elements('w:abstractNum') ?? []),
  ];
  const byKey = new Map<string, Element[]>();
  for (const element of definitions) {
    for (const key of keysOf(element)) byKey.set(key, [...(byKey.get(key) ?? []), element]);
  }
  const wanted = new Set([
    'implied',
    ...[...usedStyles].map((id) => `style ${id}`),
    ...[...usedLists].map((id) => `list ${id}`),
  ]);
  const kept = new Set<Element>();
  for (const key of wanted) {
    for (const element of byKey.get(key) ?? []) {
      kept.add(element);
      for (const needed of needsOf(element)) wanted.add(needed);
    }
  }
  for (const element of definitions) if (!kept.has(element)) element.remove();
  styles.element('w:latentStyles')?.remove();
  const trees: [string | undefined, Container | undefined][] = [
    [stylesPart, stylesTree],
    [numberingPart, numberingTree],
  ];
  return new Map(trees.flatMap(([part, tree]) => (part && tree ? [[part, deflate(serialize(tree))]] : [])));
}

/** The ways in which a definition is asked for. */
function keysOf(element: Element): string[] {
  if (element.name === 'w:num') return [`list ${element.get('w:numId')}`];
  if (element.name === 'w:abstractNum') return [`abstract ${element.get('w:abstractNumId')}`];
  const name = value(element, 'w:name') ?? '';
  const implied = IMPLIED.test(name) || /^(1|true|on)$/.test(element.get('w:default') ?? '');
  return [`style ${element.get('w:styleId')}`, `style ${name}`, ...(implied ? ['implied'] : [])];
}

function needsOf(element: Element): string[] {
  const named = (kind: string, ...names: string[]): string[] =>
    element.findAll(...names).map((each) => `${kind} ${each.get('w:val')}`);
  return [
    ...named('style', 'w:basedOn', 'w:link', 'w:pStyle', 'w:rStyle', 'w:styleLink', 'w:numStyleLink'),
    ...named('list', 'w:numId'),
    ...named('abstract', 'w:abstractNumId'),
  ];
}
