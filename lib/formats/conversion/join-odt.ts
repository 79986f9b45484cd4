// Each text document starts a new page of the joined one, numbered 1, on master pages that hold its own headers.
import type { Archive } from '../../archive/archive.js';
import { type Entry, store } from '../../archive/entry.js';
import { writeZip } from '../../archive/zip-writer.js';
import { type Container, Element, Raw, serialize } from '../../markup/tree.js';
import { isCurved } from './curves.js';
import {
  allElements,
  atPlace,
  byContent,
  digest,
  digestOf,
  edgesOf,
  type Joinable,
  PLACE,
  setWithPlace,
  startMark,
} from './joinable.js';

const names = (prefix: string, list: string): string[] => list.split(' ').map((name) => `${prefix}:${name}`);
/** Any other element of the text namespace is a field, note or index, which may look beyond its own document. */
const LOCAL_TEXT = new Set([
  ...names('text', 'p h span a s tab line-break soft-page-break list list-item list-header number section'),
  ...names('text', 'bookmark bookmark-start bookmark-end page-number date time'),
]);
const WHOLE_DOCUMENT = /^(form:|office:annotation|draw:(object|control|plugin|applet|floating-frame))/;
const DECLARATIONS = ['text:sequence-decls', 'office:forms'];
const NAMES = [
  'xml:id',
  'draw:id',
  'draw:name',
  'table:name',
  'text:name',
  'text:continue-list',
  'draw:chain-next-name',
  'draw:start-shape',
  'draw:end-shape',
];
const MANIFEST = 'META-INF/manifest.xml';
const PROPERTIES = { Title: 'dc:title', Author: 'meta:initial-creator', Subject: 'dc:subject' };
/** Where the body, and the styles that joining adds, go. */
const [BODY, ADDED] = [`${PLACE}body`, `${PLACE}styles`];

function isLocal(element: Element): boolean {
  if (element.name.startsWith('text:') ? !LOCAL_TEXT.has(element.name) : WHOLE_DOCUMENT.test(element.name))
    return false;
  const looksBack = element.get('text:continue-numbering') === 'true' || element.attribute('table:formula');
  const otherPage =
    (element.get('text:select-page') ?? 'current') !== 'current' || Number(element.get('text:anchor-page-number')) > 1;
  return !looksBack && !otherPage && !isCurved(element) && !/^#.*(\||%7C)/i.test(element.get('xlink:href') ?? '');
}

/** Undefined for a document that must be converted alone. */
export function joinableOdt(archive: Archive): Joinable | undefined {
  if (!['content.xml', 'styles.xml', MANIFEST].every((part) => archive.has(part))) return undefined;
  const [content, styles] = [archive.xml('content.xml'), archive.xml('styles.xml')];
  const [text, automatic, masters] = [
    content.find('office:text'),
    content.find('office:automatic-styles'),
    styles.find('office:master-styles'),
  ];
  if (!text || !automatic || !masters) return undefined;
  const declarations = text.elements().filter((each) => DECLARATIONS.includes(each.name) && !each.element('form:form'));
  for (const each of declarations) each.remove();
  const elements = allElements(text);
  const marginal = masters.elements('style:master-page').flatMap(allElements);
  if (![...elements, ...marginal].every(isLocal)) return undefined;
  const numbered = styles.findAll('text:outline-level-style').some((level) => level.get('style:num-format'));
  const linesNumbered = styles
    .findAll('text:linenumbering-configuration')
    .some((each) => each.get('text:number-lines') !== 'false');
  if (linesNumbered || (numbered && text.find('text:h')) || marginal.some(({ name }) => name === 'text:list'))
    return undefined;
  const blocks = text.elements().filter(({ name }) => !name.startsWith('draw:'));
  const [first] = blocks;
  if (!first || !['text:p', 'text:h', 'table:table'].includes(first.name)) return undefined;
  return new Chapter(
    archive,
    { content, styles, text, automatic, masters, first, elements, marginal },
    edgesOf(blocks, 'text:style-name'),
  );
}

interface Trees {
  content: Container;
  styles: Container;
  text: Element;
  automatic: Element;
  masters: Element;
  first: Element;
  elements: Element[];
  marginal: Element[];
}

class Chapter implements Joinable {
  readonly kin: string;
  readonly properties: Record<string, string>;
  readonly maxPages: number;
  private readonly pictures = new Map<string, Entry>();
  private readonly shared: Entry[];
  private readonly content: string;
  private readonly styles: string;
  readonly body: string;
  /** Frames that belong to a page, which LibreOffice reads only before the first paragraph. */
  readonly frames: string;
  private readonly opening: string;
  private readonly masters: string;

  constructor(
    archive: Archive,
    { content, styles, text, automatic, masters, first, elements, marginal }: Trees,
    readonly edges: string,
  ) {
    const meta = archive.has('meta.xml') ? archive.xml('meta.xml') : undefined;
    this.properties = Object.fromEntries(
      Object.entries(PROPERTIES).map(([name, tag]) => [name, meta?.find(tag)?.text ?? '']),
    );
    for (const element of [...elements, ...marginal]) this.takePicture(archive, element);

    const used = new Set(
      elements.filter((each) => each !== first).flatMap((each) => each.attributes.map(({ value }) => value)),
    );
    const definitions = [...automatic.elements('style:style'), ...styles.findAll('style:style')];
    const switchesPages = definitions.some(
      (style) =>
        style.get('style:master-page-name') && (used.has(style.get('style:name') ?? '') || style.parent !== automatic),
    );
    // Headers may differ between documents, unless a style other than the first block's names a master page.
    const suffix = switchesPages ? '' : digest(serialize(masters)).slice(0, 12);
    this.opening = serialize(startPage(first, automatic, definitions, suffix));
    this.masters = suffix
      ? masters
          .elements('style:master-page')
          .map((page) => renamed(page, suffix))
          .join('')
      : '';
    if (suffix) for (const page of masters.elements('style:master-page')) page.remove();

    for (const element of elements) makeOwn(element);
    const anchored = elements.filter((element) => element.get('text:anchor-type') === 'page');
    for (const element of anchored) setWithPlace(element, 'text:anchor-page-number', '', 'page');
    // A first page is a right-hand page, so a document of one or two pages takes two places in the count.
    this.maxPages = anchored.length > 0 ? 2 : Number.POSITIVE_INFINITY;
    (first.name === 'table:table' ? first.find('text:p', 'text:h') : first)?.prepend(
      new Raw(`<text:bookmark text:name="${PLACE}start"/>`),
    );

    const frames = anchored.filter((element) => element.parent === text);
    for (const element of frames) element.remove();
    this.frames = frames.map(serialize).join('');
    this.body = text
      .setChildren([new Raw(BODY)])
      .map(serialize)
      .join('');
    automatic.append(new Raw(ADDED));
    masters.append(new Raw(ADDED));
    [this.content, this.styles] = [serialize(content), serialize(styles)];
    const stillUsed = (name: string): boolean => this.content.includes(name) || this.styles.includes(name);
    const own = ['content.xml', 'styles.xml', MANIFEST];
    this.shared = archive.entries.filter(
      ({ name }) => !own.includes(name) && (!/^(Pictures|Thumbnails)\//.test(name) || stillUsed(name)),
    );
    const keywords = meta?.findAll('meta:keyword', 'dc:language').map((each) => each.text) ?? [];
    this.kin = digest(
      digestOf(this.shared.filter(({ name }) => name !== 'meta.xml')),
      this.content,
      this.styles,
      ...keywords,
    );
  }

  get weight(): number {
    return this.body.length + this.frames.length;
  }

  join(all: Joinable[]): Buffer {
    const chapters = all as Chapter[];
    const distinct = (pick: (chapter: Chapter) => string): string => [...new Set(chapters.map(pick))].join('');
    const placed = (xml: string, place: number): string =>
      atPlace(xml.replace(`${PLACE}start`, startMark(place)).replaceAll(`"${PLACE}page"`, `"${2 * place + 1}"`), place);
    const body = [
      ...chapters.map(({ frames }, place) => placed(frames, place)),
      ...chapters.map(({ body }, place) => placed(body, place)),
    ];
    const pictures = new Map(chapters.flatMap((chapter) => [...chapter.pictures]));
    const entries = [
      ...this.shared,
      ...pictures.values(),
      {
        name: 'content.xml',
        packed: store(
          this.content.replace(ADDED, () => distinct((each) => each.opening)).replace(BODY, () => body.join('')),
        ),
      },
      { name: 'styles.xml', packed: store(this.styles.replace(ADDED, () => distinct((each) => each.masters))) },
    ];
    return writeZip([...entries, { name: MANIFEST, packed: store(manifest(entries)) }]);
  }

  private takePicture(archive: Archive, element: Element): void {
    const entry = element.name === 'draw:image' && byContent(archive, element.get('xlink:href') ?? '', 'Pictures');
    if (!entry) return;
    this.pictures.set(entry.name, entry);
    element.set('xlink:href', entry.name);
  }
}

function makeOwn(element: Element): void {
  for (const { name, value } of element.attributes) {
    if (NAMES.includes(name) || (name === 'xlink:href' && /^#./.test(value))) setWithPlace(element, name, `${value}_`);
    else if (name === 'draw:z-index') setWithPlace(element, name, '', value.padStart(4, '0'));
  }
}

/** Gives the first block a style that starts page 1, and returns that style. */
function startPage(first: Element, automatic: Element, definitions: Element[], suffix: string): Element {
  const [attribute, family] =
    first.name === 'table:table' ? ['table:style-name', 'table'] : ['text:style-name', 'paragraph'];
  const named = (name: string | undefined): Element | undefined =>
    definitions.find((style) => style.get('style:name') === name && style.get('style:family') === family);
  const given = named(first.get(attribute));
  const chain = new Set(given ? [given] : []);
  for (const style of chain) chain.add(named(style.get('style:parent-style-name')) ?? style);
  const master = [...chain].map((style) => style.get('style:master-page-name')).find(Boolean) ?? 'Standard';

  const style = given?.parent === automatic ? given.clone() : new Element('style:style', { 'style:family': family });
  if (given && given.parent !== automatic) style.set('style:parent-style-name', first.get(attribute) as string);
  style.set('style:master-page-name', master + suffix);
  const properties = style.element(`style:${family}-properties`) ?? new Element(`style:${family}-properties`);
  if (!properties.parent) style.prepend(properties);
  if (!(Number(properties.get('style:page-number')) > 0)) properties.set('style:page-number', '1');
  const name = `Start${digest(serialize(style)).slice(0, 12)}`;
  style.set('style:name', name);
  first.set(attribute, name);
  return style;
}

function renamed(page: Element, suffix: string): string {
  page.unset('style:display-name');
  for (const name of ['style:name', 'style:next-style-name'])
    if (page.get(name)) page.set(name, page.get(name) + suffix);
  return serialize(page);
}

/** LibreOffice takes a package with a file that is not listed for damaged. */
function manifest(entries: Entry[]): string {
  const line = (path: string, type = ''): Element =>
    new Element('manifest:file-entry', { 'manifest:full-path': path, 'manifest:media-type': type });
  const files = entries
    .filter(({ name }) => name !== 'mimetype')
    .map(({ name }) => line(name, name.endsWith('.xml') ? 'text/xml' : ''));
  const namespace = { 'xmlns:manifest': 'urn:oasis:names:tc:opendocument:xmlns:manifest:1.0' };
  return serialize(
    new Element('manifest:manifest', namespace, [line('/', 'application/vnd.oasis.opendocument.text'), ...files]),
  );
}
