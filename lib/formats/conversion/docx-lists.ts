import type { Archive } from '../../archive/archive.js';
import { type Entry, store } from '../../archive/entry.js';
import { kindOf, type Relationship } from '../../archive/relationships.js';
import { type Container, type Element, Raw, serialize } from '../../markup/tree.js';
import { atPlace, digestOf, setWithPlace } from './joinable.js';

const value = (element: Element | undefined, name: string): string | undefined => element?.find(name)?.get('w:val');
/** The ids of copies start with it, to stay clear of the document's own. */
const COPY = '7';
const REMEMBERED = 16;

/** A Word list counts on through the whole document, so each joined document gets copies of those that it uses. */
export class DocxLists {
  private readonly numbering: Container | undefined;
  private readonly lists = new Map<string | undefined, Element>();
  private readonly definitions = new Map<string | undefined, Element>();
  private readonly countingStyles = new Set<string | undefined>();

  static of(archive: Archive, related: Relationship[], known: Map<string, DocxLists>): DocxLists {
    const [styles, numbering] = ['styles', 'numbering'].map((kind) =>
      archive.entry(related.find((each) => kindOf(each) === kind)?.target ?? ''),
    );
    const key = digestOf([styles, numbering]);
    const lists = known.get(key) ?? new DocxLists(archive, styles?.name, numbering?.name);
    if (known.size >= REMEMBERED) known.clear();
    known.set(key, lists);
    return lists;
  }

  private constructor(
    archive: Archive,
    stylesPart: string | undefined,
    private readonly part: string | undefined,
  ) {
    if (!part) return;
    this.numbering = archive.xml(part);
    for (const list of this.numbering.findAll('w:num')) this.lists.set(list.get('w:numId'), list);
    for (const each of this.numbering.findAll('w:abstractNum')) this.definitions.set(each.get('w:abstractNumId'), each);
    const styles = new Map(
      (stylesPart ? archive.xml(stylesPart).findAll('w:style') : []).map((style) => [style.get('w:styleId'), style]),
    );
    for (const [id, style] of styles) {
      const chain = new Set([style]);
      for (const each of chain) chain.add(styles.get(value(each, 'w:basedOn')) ?? each);
      if (!this.counts([...chain].map((each) => value(each, 'w:numId')).find(Boolean))) continue;
      this.countingStyles.add(id);
      if (style.get('w:default') === '1') this.countingStyles.add(undefined);
    }
  }

  /** Points a document's paragraphs at its own copies, and returns the lists to copy. Undefined if a style counts. */
  separate(elements: Element[]): string[] | undefined {
    const used = new Set<string>();
    if (this.countingStyles.has(undefined) || (this.part && !this.numbering?.element('w:numbering'))) return undefined;
    for (const element of elements) {
      const id = element.get('w:val');
      if (element.name === 'w:pStyle' && this.countingStyles.has(id)) return undefined;
      if (element.name !== 'w:numId' || !id || !this.counts(id)) continue;
      if (this.definitionOf(id)?.find('w:numStyleLink', 'w:styleLink')) return undefined;
      used.add(id);
      setWithPlace(element, 'w:val', COPY + id);
    }
    return [...used];
  }

  /** The numbering part, with copies of the lists that the document at each place uses. */
  withCopies(used: string[][]): Entry | undefined {
    const tree = this.numbering?.clone();
    if (!tree || !this.part || used.every((ids) => ids.length === 0)) return undefined;
    let [definitions, lists] = ['', ''];
    for (const [place, ids] of used.entries()) {
      for (const original of new Set(ids.map((id) => this.definitionOf(id) as Element))) {
        const copy = original.clone();
        setWithPlace(copy, 'w:abstractNumId', COPY + copy.get('w:abstractNumId'));
        for (const tie of copy.findAll('w:nsid', 'w:pStyle')) tie.remove();
        definitions += atPlace(serialize(copy), place);
      }
      for (const id of ids) {
        const copy = (this.lists.get(id) as Element).clone();
        setWithPlace(copy, 'w:numId', COPY + id);
        setWithPlace(copy.find('w:abstractNumId') as Element, 'w:val', COPY + value(copy, 'w:abstractNumId'));
        lists += atPlace(serialize(copy), place);
      }
    }
    // Definitions must come before the lists.
    tree.find('w:num')?.before(new Raw(definitions + lists));
    return { name: this.part, packed: store(serialize(tree)) };
  }

  private definitionOf(id: string | undefined): Element | undefined {
    return this.definitions.get(value(this.lists.get(id), 'w:abstractNumId'));
  }

  /** Bullets look the same wherever they stand. */
  private counts(id: string | undefined): boolean {
    const definition = this.definitionOf(id);
    if (!definition) return false;
    const levels = [...definition.findAll('w:lvl'), ...(this.lists.get(id)?.findAll('w:lvl') ?? [])];
    return levels.length === 0 || levels.some((level) => !['bullet', 'none'].includes(value(level, 'w:numFmt') ?? ''));
  }
}
