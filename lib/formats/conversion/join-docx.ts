// Each Word document becomes one section of the joined one, with its own page numbers, lists, headers and pictures.
import type { Archive } from '../../archive/archive.js';
import { CONTENT_TYPES, ContentTypes } from '../../archive/content-types.js';
import { type Entry, store } from '../../archive/entry.js';
import {
  kindOf,
  type Relationship,
  readRelationships,
  relationshipsName,
  writeRelationships,
} from '../../archive/relationships.js';
import { writeZip } from '../../archive/zip-writer.js';
import { Element, Raw, serialize } from '../../markup/tree.js';
import { isCurved } from './curves.js';
import { DocxLists } from './docx-lists.js';
import {
  allElements,
  atPlace,
  byContent,
  digest,
  digestOf,
  edgesOf,
  endMark,
  type Joinable,
  PLACE,
  setWithPlace,
  startMark,
} from './joinable.js';

/** What counts, collects or flows through a whole document, or is laid out differently in its last section. */
const WHOLE_DOCUMENT = new Set(
  `w:footnoteReference w:endnoteReference w:commentReference w:altChunk w:subDoc w:object w:control w:ffData
  w:dataBinding w:lnNumType w:tblpPr w:col w:ins w:del w:moveFrom w:moveTo wps:linkedTxbx`.split(/\s+/),
);
const LOCAL_FIELD = /^\s*(PAGE|DATE|TIME|SYMBOL|HYPERLINK(?![\s\S]*\\l))(\s|$)/;
const MARGINS = ['header', 'footer'];
const PROPERTIES = { Title: 'dc:title', Author: 'dc:creator', Subject: 'dc:subject', Keywords: 'cp:keywords' };

const [START, NEAR_END, END] = [`${PLACE}start`, `${PLACE}near`, `${PLACE}end`];
const ZERO_WIDTH_SPACE = '\u200B';

class Unjoinable extends Error {}

/** Undefined for a document that must be converted alone. */
export function joinableDocx(archive: Archive, lists: Map<string, DocxLists>): Joinable | undefined {
  try {
    return new Section(archive, lists);
  } catch (error) {
    if (error instanceof Unjoinable) return undefined;
    throw error;
  }
}

function refuse(): never {
  throw new Unjoinable();
}

class Section implements Joinable {
  readonly kin: string;
  readonly edges: string;
  readonly properties: Record<string, string>;
  readonly maxPages = Number.POSITIVE_INFINITY;
  private readonly main: string;
  /** The main part up to the inside of its body, and from the end of that. */
  private readonly frame: string[];
  readonly body: string;
  readonly setup: string;
  private readonly shared: Entry[];
  private readonly lists: DocxLists;
  private readonly countedLists: string[];
  private readonly relationships = new Map<string, Relationship>();
  private readonly files = new Map<string, { entry: Entry; type?: string; from: string }>();

  constructor(
    private readonly archive: Archive,
    knownLists: Map<string, DocxLists>,
  ) {
    const top = readRelationships(archive, '');
    this.main = top.find((each) => kindOf(each) === 'officeDocument')?.target ?? refuse();
    const core = top.find((each) => kindOf(each) === 'core-properties' && archive.has(each.target))?.target;
    const described = core ? archive.xml(core) : undefined;
    this.properties = Object.fromEntries(
      Object.entries(PROPERTIES).map(([name, tag]) => [name, described?.find(tag)?.text ?? '']),
    );

    const related = readRelationships(archive, this.main);
    const tree = archive.xml(this.main);
    const body = tree.element('w:document')?.element('w:body') ?? refuse();
    const [setup = refuse(), ...others] = body.findAll('w:sectPr');
    if (others.length > 0 || setup.parent !== body || Number(setup.element('w:cols')?.get('w:num')) > 1) refuse();
    const elements = allElements(body);
    checkLocal(elements);
    this.lists = DocxLists.of(archive, related, knownLists);
    this.countedLists = this.lists.separate(elements) ?? refuse();

    // Sections of one kin name the same kinds of header, or one would inherit its neighbour's.
    const pageSetup = serialize(setup).replace(/ (r:id|w:rsid\w*)="[^"]*"/g, '');
    for (const element of elements) this.makeOwn(element, related);
    restartPages(setup);
    setup.remove();
    const blocks = body.elements().filter(({ name }) => !name.startsWith('w:bookmark'));
    const last = blocks.at(-1)?.name === 'w:p' ? (blocks.at(-1) as Element) : refuse();
    this.edges = edgesOf(blocks, 'w:val');
    endSection(last);
    const first = body.find('w:p') ?? refuse();
    first.splice((first.element('w:pPr')?.index ?? -1) + 1, 0, [bookmark(9, START)]);
    this.setup = serialize(setup);
    this.body = body
      .setChildren([new Raw(PLACE)])
      .map(serialize)
      .join('');
    this.frame = serialize(tree).split(PLACE);
    if (/\sr:\w+=/.test(this.frame.join(''))) refuse();

    const own = new Set([this.main, relationshipsName(this.main), CONTENT_TYPES]);
    for (const { from } of this.files.values()) own.add(from);
    const general = related.filter((each) => !['image', 'hyperlink', ...MARGINS].includes(kindOf(each)));
    for (const each of general) this.relationships.set(each.id, each);
    this.shared = archive.entries.filter(({ name }) => !own.has(name));
    const common = this.shared.filter(({ name }) => name !== core);
    this.kin = digest(digestOf(common), pageSetup, ...this.frame, described?.find('dc:language')?.text ?? '');
  }

  get weight(): number {
    return this.body.length;
  }

  join(all: Joinable[]): Buffer {
    const sections = all as Section[];
    const body = sections.map(({ body, setup }, place) => {
      const isLast = place === sections.length - 1;
      const ended = body.replace(END, () => (isLast ? '' : setup)) + (isLast ? setup : '');
      return atPlace(ended.replace(START, startMark(place)).replace(NEAR_END, endMark(place)), place);
    });
    const files = new Map(sections.flatMap((section) => [...section.files]));
    const relationships = new Map(sections.flatMap((section) => [...section.relationships]));
    const parts = new Map(
      [...this.shared, ...[...files.values()].map(({ entry }) => entry)].map(({ name, packed }) => [name, packed]),
    );
    parts.set(this.main, store(this.frame.join(body.join(''))));
    parts.set(relationshipsName(this.main), store(writeRelationships(this.main, relationships.values())));
    const numbering = this.lists.withCopies(sections.map((section) => section.countedLists));
    if (numbering) parts.set(numbering.name, numbering.packed);
    const added = new Map([...files].flatMap(([name, { type }]): [string, string][] => (type ? [[name, type]] : [])));
    parts.set(CONTENT_TYPES, store(new ContentTypes(this.archive).write([...parts.keys()], added)));
    return writeZip([...parts].map(([name, packed]) => ({ name, packed })));
  }

  /** Gives bookmarks names, and relationships ids, that mean the same among other documents. */
  private makeOwn(element: Element, related: Relationship[]): void {
    for (const { name, value } of element.attributes) {
      if (element.name.startsWith('w:bookmark') && (name === 'w:id' || name === 'w:name'))
        setWithPlace(element, name, `${value}0`);
      else if (name === 'w:anchor' && element.name === 'w:hyperlink') {
        if (!element.get('r:id')) setWithPlace(element, name, `${value}0`);
      } else if (value && (name.startsWith('r:') || name === 'o:relid')) {
        const copy = this.copy(related.find(({ id }) => id === value) ?? refuse());
        const id = `r${digest(copy.type, copy.target)}`;
        this.relationships.set(id, { ...copy, id });
        element.set(name, id);
      }
    }
  }

  private copy(relationship: Relationship): Relationship {
    const { archive } = this;
    const { target: from, external } = relationship;
    const kind = kindOf(relationship);
    if (kind === 'hyperlink' && !from.startsWith('#')) return relationship;
    if (external || !(kind === 'image' || MARGINS.includes(kind))) refuse();
    const entry = byContent(archive, from, 'word/joined') ?? refuse();
    if (kind === 'image') {
      const extension = entry.name.slice(entry.name.lastIndexOf('.') + 1);
      this.files.set(entry.name, { entry, type: `image/${extension.replace('svg', 'svg+xml')}`, from });
      return { ...relationship, target: entry.name };
    }
    const elements = allElements(archive.xml(from));
    checkLocal(elements);
    if (this.lists.separate(elements)?.length !== 0) refuse();
    const inner = readRelationships(archive, from).map((each) =>
      MARGINS.includes(kindOf(each)) ? refuse() : this.copy(each),
    );
    const list = writeRelationships(entry.name, inner);
    const name = `word/joined/${digest(entry.name, list)}.xml`;
    const type = `application/vnd.openxmlformats-officedocument.wordprocessingml.${kind}+xml`;
    this.files.set(name, { entry: { ...entry, name }, type, from });
    const listed = { name: relationshipsName(name), packed: store(list) };
    this.files.set(listed.name, { entry: listed, from: relationshipsName(from) });
    return { ...relationship, target: name };
  }
}

function checkLocal(elements: Element[]): void {
  let instruction: string | undefined;
  for (const element of elements) {
    const { name } = element;
    if (WHOLE_DOCUMENT.has(name) || isCurved(element)) refuse();
    if (name === 'w:fldSimple' && !LOCAL_FIELD.test(element.get('w:instr') ?? '')) refuse();
    if (name === 'w:instrText') instruction = (instruction ?? '') + element.text;
    if (name !== 'w:fldChar' || instruction === undefined) continue;
    if (!LOCAL_FIELD.test(instruction)) refuse();
    instruction = undefined;
  }
}

function bookmark(id: number, name: string): Raw {
  return new Raw(`<w:bookmarkStart w:id="${id}${PLACE}" w:name="${name}"/><w:bookmarkEnd w:id="${id}${PLACE}"/>`);
}

/** A section's settings stand in its last paragraph. */
function endSection(last: Element): void {
  if (last.findAll('w:br').some((each) => each.get('w:type') === 'page')) refuse();
  const isEmpty = last.text === '' && !last.find('w:drawing', 'w:pict');
  const before = last.parent?.findAll('w:p').at(-2);
  const isFirst = last.parent?.find('w:p') === last;
  if (isEmpty) before?.append(bookmark(8, NEAR_END));
  // LibreOffice moves the bookmarks of such a paragraph one letter back, so one that has any gets another after it.
  if (isFirst || last.find('w:bookmarkStart', 'w:bookmarkEnd')) {
    if (!isEmpty) last.append(bookmark(8, NEAR_END));
    last.after(
      new Raw(`<w:p><w:pPr><w:spacing w:before="0" w:after="0" w:line="1" w:lineRule="exact"/>${END}</w:pPr></w:p>`),
    );
    return;
  }
  const properties = last.element('w:pPr') ?? new Element('w:pPr');
  if (!properties.parent) last.prepend(properties);
  properties.append(new Raw(END));
  // It also drops such a paragraph if it is empty.
  const look = properties.element('w:rPr');
  if (isEmpty) last.append(new Raw(`<w:r>${look ? serialize(look) : ''}<w:t>${ZERO_WIDTH_SPACE}</w:t></w:r>`));
}

/** Only LibreOffice reads the result, and it takes a section's settings in any order. */
function restartPages(setup: Element): void {
  setup.element('w:type')?.remove();
  setup.append(new Element('w:type', { 'w:val': 'nextPage' }));
  const numbers = setup.element('w:pgNumType') ?? new Element('w:pgNumType');
  if (!numbers.parent) setup.append(numbers);
  numbers.set('w:start', numbers.get('w:start') ?? '1');
}
