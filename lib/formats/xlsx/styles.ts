// The formats of cells. A render adds one for each format that it gives other colours.
import { deflate } from '../../archive/entry.js';
import type { Run } from '../../executor/run.js';
import { type Container, Element, Raw, serialize } from '../../markup/tree.js';
import { ensureChild, insertInOrder } from '../ooxml/order.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import type { Shows } from '../sheets/values.js';
import { shownBy } from './number-formats.js';
import { readTree } from './strings.js';

/** Colours are six hexadecimal digits, or `transparent`. */
export interface Look {
  text?: string | undefined;
  background?: string | undefined;
  border?: string | undefined;
  wraps?: boolean;
}

export const FONT_ORDER =
  'b i strike condense extend outline shadow u vertAlign sz color name rFont family charset scheme'.split(' ');
const SIDES = ['left', 'right', 'top', 'bottom'];
const LISTS = ['fonts', 'fills', 'borders', 'cellXfs'] as const;
/** Excel holds 65,490. */
const MOST_FORMATS = 65_000;

type List = (typeof LISTS)[number];
type Added = Record<List, Map<string, number>> & { known: Map<string, number> };

export const argb = (color: string): string => `FF${color === 'transparent' ? 'FFFFFF' : color}`;

export class Styles {
  private readonly name: string | undefined;
  private readonly tree: Container | undefined;
  private readonly lists: Record<List, Element[]>;
  private readonly codes: Map<number, string>;
  private readonly added = (): Added => ({
    fonts: new Map(),
    fills: new Map(),
    borders: new Map(),
    cellXfs: new Map(),
    known: new Map(),
  });

  constructor(template: OoxmlPackage) {
    [this.name] = template.related(template.main, 'styles');
    this.tree = this.name === undefined ? undefined : readTree(template, this.name);
    const listOf = (name: string): Element[] => this.tree?.elements()[0]?.element(name)?.elements() ?? [];
    this.lists = {
      fonts: listOf('fonts'),
      fills: listOf('fills'),
      borders: listOf('borders'),
      cellXfs: listOf('cellXfs'),
    };
    this.codes = new Map(listOf('numFmts').map((each) => [Number(each.get('numFmtId')), each.get('formatCode') ?? '']));
  }

  shows(style: number): Shows {
    const id = Number(this.lists.cellXfs[style]?.get('numFmtId'));
    return shownBy(id, this.codes.get(id));
  }

  colorsOf(style: number): Look {
    const rgb = (color: Element | undefined): string | undefined => color?.get('rgb')?.slice(-6).toUpperCase();
    return {
      text: rgb(this.partOf(style, 'fonts', 'fontId')?.element('color')),
      background: rgb(this.partOf(style, 'fills', 'fillId')?.find('fgColor')),
      border: rgb(this.partOf(style, 'borders', 'borderId')?.find('color')),
    };
  }

  /** The cell's font as the properties of a run, which inherit nothing from it. */
  runProperties(style: number): Element {
    const properties = this.partOf(style, 'fonts', 'fontId')?.elements() ?? [];
    const copies = properties.map((each) =>
      Object.assign(each.clone(), { closing: undefined, name: each.name === 'name' ? 'rFont' : each.name }),
    );
    return new Element(
      'rPr',
      {},
      copies.sort((one, other) => FONT_ORDER.indexOf(one.name) - FONT_ORDER.indexOf(other.name)),
    );
  }

  /** The number of the format that is this one with another look. */
  derive(run: Run, style: number, look: Look): number {
    const added = run.state(this.added);
    const key = `${style} ${look.text} ${look.background} ${look.border} ${look.wraps}`;
    const known = added.known.get(key);
    if (known !== undefined) return known;
    const format = this.lists.cellXfs[style]?.clone();
    if (!format || LISTS.some((list) => this.lists[list].length === 0)) return style;
    if (this.lists.cellXfs.length + added.cellXfs.size >= MOST_FORMATS) {
      run.warn(
        undefined,
        'limit-exceeded',
        'Excel holds about 65,000 cell formats, so some cells keep the colours of the template.',
      );
      return style;
    }
    const add = (list: List, markup: string): number => {
      if (!added[list].has(markup)) added[list].set(markup, this.lists[list].length + added[list].size);
      return added[list].get(markup) as number;
    };
    const use = (list: List, kind: string, markup: string): void => {
      format.set(`${kind.toLowerCase()}Id`, String(add(list, markup)));
      format.set(`apply${kind}`, '1');
    };
    if (look.text) use('fonts', 'Font', fontIn(this.partOf(style, 'fonts', 'fontId'), look.text));
    if (look.background) use('fills', 'Fill', fillOf(look.background));
    if (look.border) use('borders', 'Border', borderIn(this.partOf(style, 'borders', 'borderId'), look.border));
    if (look.wraps) {
      ensureChild(format, 'alignment').set('wrapText', '1');
      format.set('applyAlignment', '1');
    }
    return added.known.set(key, add('cellXfs', serialize(format))).get(key) as number;
  }

  finish(run: Run): void {
    const added = run.state(this.added);
    if (added.cellXfs.size === 0 || !this.tree || !this.name) return;
    const tree = this.tree.clone();
    for (const list of LISTS) {
      const element = tree.elements()[0]?.element(list) as Element;
      element.append(new Raw([...added[list].keys()].join('')));
      element.set('count', String(this.lists[list].length + added[list].size));
    }
    PackageOutput.of(run).put(this.name, deflate(serialize(tree)));
  }

  private partOf(style: number, list: List, attribute: string): Element | undefined {
    return this.lists[list][Number(this.lists.cellXfs[style]?.get(attribute) ?? 0)];
  }
}

function fontIn(original: Element | undefined, color: string): string {
  const font = original?.clone() ?? new Element('font');
  const [known, fresh] = [font.element('color'), new Element('color', { rgb: argb(color) })];
  if (known) known.replaceWith(fresh);
  else insertInOrder(font, fresh, 'color', FONT_ORDER);
  return serialize(font);
}

function fillOf(color: string): string {
  if (color === 'transparent') return '<fill><patternFill patternType="none"/></fill>';
  return `<fill><patternFill patternType="solid"><fgColor rgb="${argb(color)}"/><bgColor indexed="64"/></patternFill></fill>`;
}

/** A cell with no lines gets thin ones all round. */
function borderIn(original: Element | undefined, color: string): string {
  const styles = SIDES.map((side) => original?.element(side)?.get('style'));
  const sides = SIDES.map((side, at) => {
    const style = styles.some(Boolean) ? styles[at] : 'thin';
    const isDrawn = style && color !== 'transparent';
    return serialize(
      isDrawn ? new Element(side, { style }, [new Element('color', { rgb: argb(color) })]) : new Element(side),
    );
  });
  return `<border>${sides.join('')}<diagonal/></border>`;
}
