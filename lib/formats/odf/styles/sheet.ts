// ODF has no direct formatting: each look is a style. A render adds the automatic styles that its data asks for.
import type { Part } from '../../../compiler/dialect.js';
import type { Run } from '../../../executor/run.js';
import { Element, type Node, serialize } from '../../../markup/tree.js';
import { declarePrefixes } from '../namespaces.js';
import { invisible } from '../spaces.js';
import { type OdfTemplate, rootOf } from '../template.js';

export type Family =
  'text' | 'paragraph' | 'graphic' | 'presentation' | 'table' | 'table-column' | 'table-row' | 'table-cell';

/** Attributes by the element that holds them, such as `style:text-properties`. `style:style` is the style itself. */
export type Properties = Record<string, Record<string, string>>;

export const TEXT = 'style:text-properties';
export const PARAGRAPH = 'style:paragraph-properties';
export const GRAPHIC = 'style:graphic-properties';
/** The schema gives no graphic properties to a cell or a paragraph, so LibreOffice has its own name for them there. */
export const FOREIGN_GRAPHIC = 'loext:graphic-properties';
export const CELL = 'style:table-cell-properties';
/** The schema wants these last, in this order. */
const LAST_GROUPS = [PARAGRAPH, TEXT, 'style:map'];

interface Added {
  names: Map<string, string>;
  derived: Map<string | undefined, Element>;
  markup: string[];
  waits: Promise<unknown>[];
}

export function merged(...layers: (Properties | undefined | false | '')[]): Properties {
  const all: Properties = {};
  for (const layer of layers) {
    for (const [group, values] of Object.entries(layer || {})) all[group] = { ...all[group], ...values };
  }
  return all;
}

/** The styles that one file can use. */
export class StyleSheet {
  private readonly automatic: Map<string, Element>;
  private readonly common: Map<string, Element>;
  private readonly byShownName = new Map<string, string>();
  private readonly effective = new Map<string, Properties>();
  private readonly added = (): Added => ({ names: new Map(), derived: new Map(), markup: [], waits: [] });
  private prefix: string;
  private isOpen = false;

  constructor(
    private readonly template: OdfTemplate,
    private readonly file: Part,
  ) {
    this.automatic = byFamilyAndName(rootOf(file).elements('office:automatic-styles'));
    this.common = byFamilyAndName(template.sections('office:styles'));
    for (const [key, style] of [...this.common].reverse()) {
      const name = style.get('style:name') ?? '';
      const shown = style.get('style:display-name') ?? name.replaceAll('_20_', ' ');
      this.byShownName.set(`${key.split(' ', 1)[0]} ${shown.toLowerCase()}`, name);
    }
    this.prefix = file === template.files[0] ? 'Auto' : 'MAuto';
    const keys = [...this.automatic.keys(), ...this.common.keys()];
    while (keys.some((key) => key.includes(` ${this.prefix}`))) this.prefix += 'x';
  }

  /** The name of the common style that people know by this name. A list style's family is `list`. */
  commonName(family: Family | 'list', shown: string): string | undefined {
    return this.byShownName.get(`${family} ${shown.toLowerCase()}`);
  }

  /** Adds a common style. Returns false if the file has no list of them. */
  addCommon(style: Element, shown: string): boolean {
    const [list] = this.template.sections('office:styles');
    if (!list) return false;
    const [family, name = ''] = [style.get('style:family'), style.get('style:name')];
    const file = this.template.fileOf(list);
    // The sheet of the other file may have added it.
    if (!list.elements().some((each) => each.get('style:name') === name)) list.append(style);
    this.byShownName.set(`${family} ${shown.toLowerCase()}`, name);
    declarePrefixes(rootOf(file), 'style', 'fo');
    this.template.rewritten.add(file);
    return true;
  }

  /** Whether it is a common style, or derives from one. */
  isNamed(family: Family, name: string | undefined): boolean {
    const key = `${family} ${name}`;
    return this.automatic.get(key)?.attribute('style:parent-style-name') !== undefined || this.common.has(key);
  }

  /** What a style sets or inherits. */
  properties(family: Family, name: string | undefined): Properties {
    const key = `${family} ${name}`;
    const known = this.effective.get(key);
    if (known) return known;
    const chain = new Set<Element>();
    let style = this.automatic.get(key) ?? this.common.get(key);
    for (; style && !chain.has(style); style = this.common.get(`${family} ${style.get('style:parent-style-name')}`))
      chain.add(style);
    const layers = [...chain].reverse().flatMap((each) => each.elements());
    const own = [...chain].slice(0, 1);
    const all = merged(...[...layers, ...own].map((group) => ({ [group.name]: attributesOf(group) })));
    this.effective.set(key, all);
    return all;
  }

  /** Makes room in the file for the styles of a render. Call it at compile time, before `derive` or `add` is needed. */
  open(): this {
    if (this.isOpen) return this;
    this.isOpen = true;
    const room = invisible(() => (run, out) => {
      const { markup, waits } = run.state(this.added);
      // All steps run in one go, so by the next microtask each has asked for its styles, or said what to wait for.
      const whenKnown = Promise.resolve().then(() => Promise.allSettled(waits));
      out.later(whenKnown.then(() => markup.join('')));
    });
    this.list().append(room);
    return this;
  }

  /** For work that derives a style once it is done. */
  waitFor<T>(run: Run, work: Promise<T>): Promise<T> {
    run.state(this.added).waits.push(work);
    return work;
  }

  /** The name of a style that is `base` with these changes. */
  derive(run: Run, family: Family, base: string | undefined, changes: Properties): string {
    return this.add(run, `${family} ${base} ${JSON.stringify(changes)}`, (name) => {
      const { derived } = run.state(this.added);
      const style = this.variant(name, family, derived.get(base) ?? base, changes);
      derived.set(name, style);
      return serialize(style);
    });
  }

  /** The same, for changes that are known without data. */
  deriveNow(family: Family, base: string | undefined, changes: Properties): string {
    const name = `${this.prefix}_${this.automatic.size}`;
    const style = this.variant(name, family, base, changes);
    this.automatic.set(`${family} ${name}`, style);
    this.list().append(style);
    return name;
  }

  /** LibreOffice copies a shape's fill into the style of its text, and that copy wins over a changed one. */
  detachFill(shape: Element): void {
    const own = shape.get('draw:text-style-name');
    if (!this.automatic.get(`paragraph ${own}`)?.element(FOREIGN_GRAPHIC)) return;
    const name = this.deriveNow('paragraph', own, {});
    this.automatic.get(`paragraph ${name}`)?.element(FOREIGN_GRAPHIC)?.remove();
    shape.set('draw:text-style-name', name);
  }

  private variant(name: string, family: Family, base: Element | string | undefined, changes: Properties): Element {
    const automatic = base instanceof Element ? base : this.automatic.get(`${family} ${base}`);
    const style = automatic?.clone() ?? new Element('style:style', base ? { 'style:parent-style-name': base } : {});
    style.unset('style:display-name');
    return withProperties(style, merged(changes, { 'style:style': { 'style:name': name, 'style:family': family } }));
  }

  private list(): Element {
    const root = rootOf(this.file);
    declarePrefixes(root, 'style', 'text', 'table', 'draw', 'fo', 'svg', 'xlink', 'loext');
    const list = root.element('office:automatic-styles') ?? new Element('office:automatic-styles');
    if (!list.parent) (root.element('office:master-styles') ?? root.element('office:body'))?.before(list);
    this.template.rewritten.add(this.file);
    return list;
  }

  /** The name of the style that has this key, which `write` is asked for once in a render. */
  add(run: Run, key: string, write: (name: string) => string): string {
    const { names, markup } = run.state(this.added);
    let name = names.get(key);
    if (name === undefined) {
      name = this.prefix + (names.size + 1);
      names.set(key, name);
      markup.push(write(name));
    }
    return name;
  }
}

export function withProperties(style: Element, properties: Properties): Element {
  for (const [name, values] of Object.entries(properties)) {
    // Older files have the schema's name all the same.
    const twin = name === FOREIGN_GRAPHIC ? style.element(GRAPHIC) : undefined;
    const group = name === style.name ? style : (style.element(name) ?? twin ?? new Element(name));
    if (group !== style && !group.parent) style.append(group);
    for (const [attribute, value] of Object.entries(values)) group.set(attribute, value);
  }
  const rank = (node: Node): number => LAST_GROUPS.indexOf((node as Element).name);
  style.children.sort((one, other) => rank(one) - rank(other));
  return style;
}

const attributesOf = ({ attributes }: Element): Record<string, string> =>
  Object.fromEntries(attributes.map(({ name, value }) => [name, value]));

function byFamilyAndName(lists: readonly Element[]): Map<string, Element> {
  const styles = lists.flatMap((list) => list.elements());
  const familyOf = (style: Element): string | undefined =>
    style.name === 'text:list-style' ? 'list' : (style.get('style:family') ?? style.name);
  return new Map(styles.map((style) => [`${familyOf(style)} ${style.get('style:name')}`, style]));
}

/** Gives the sheet of the file that a node stands in. */
export type Sheets = (node: Node) => StyleSheet;

export function styleSheets(template: OdfTemplate): Sheets {
  const sheets = new Map<Part, StyleSheet>();
  return (node) => {
    const file = template.fileOf(node);
    if (!sheets.has(file)) sheets.set(file, new StyleSheet(template, file));
    return sheets.get(file) as StyleSheet;
  };
}
