// A placeholder takes its place and the look of its text from its layout, and that from the master.
import type { Part } from '../../compiler/dialect.js';
import type { Element } from '../../markup/tree.js';
import type { Size } from '../../media/pictures/picture.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { type Box, EMU_PER_POINT, type Look } from '../slides/geometry.js';
import type { Deck } from './deck.js';
import { pptxDialect } from './dialect.js';
import { placeholderOf, transformOf } from './elements.js';

function ownBox(shape: Element): Box | undefined {
  const [offset, extent] = ['a:off', 'a:ext'].map((name) => transformOf(shape)?.element(name));
  if (!offset || !extent) return undefined;
  const read = (element: Element, name: string): number => Number(element.get(name)) || 0;
  return { x: read(offset, 'x'), y: read(offset, 'y'), width: read(extent, 'cx'), height: read(extent, 'cy') };
}

/** The kind of the master's placeholder that this one follows. */
function familyOf(placeholder: Element): string {
  const type = placeholder.get('type') ?? 'body';
  return /title$/i.test(type) && type !== 'subTitle' ? 'title' : /^(?:dt|ftr|sldNum)$/.test(type) ? type : 'body';
}

export class Inheritance {
  readonly slideSize: Size;
  private readonly trees = new Map<string, Part>();
  private readonly placeholders = new Map<Part, Element[]>();

  constructor(
    private readonly template: OoxmlPackage,
    private readonly deck: Deck,
  ) {
    const size = deck.presentation.element('p:presentation')?.element('p:sldSz');
    this.slideSize = { width: Number(size?.get('cx')) || 9_144_000, height: Number(size?.get('cy')) || 6_858_000 };
  }

  boxOf(part: Part, shape: Element): Box | undefined {
    return ownBox(shape) ?? this.lineage(part, shape).map(ownBox).find(Boolean);
  }

  /** An attribute of the frame around the shape's text, such as `anchor`. */
  frameSetting(part: Part, shape: Element, name: string): string | undefined {
    const settings = this.lineage(part, shape).map((each) => each.element('p:txBody')?.element('a:bodyPr')?.get(name));
    return settings.find(Boolean);
  }

  /** The look of a paragraph, or of another level in its place. */
  lookOf(part: Part, paragraph: Element, level?: number): Look {
    const own = paragraph.element('a:pPr');
    const shape = paragraph.closest('p:sp');
    const placeholder = shape && placeholderOf(shape);
    const lists = [
      ...(shape ? this.lineage(part, shape) : []).map((each) => each.element('p:txBody')?.element('a:lstStyle')),
      placeholder
        ? this.parents(part)
            .at(-1)
            ?.elements()[0]
            ?.element('p:txStyles')
            ?.element(`p:${familyOf(placeholder)}Style`)
        : this.deck.presentation.element('p:presentation')?.element('p:defaultTextStyle'),
    ];
    const name = `a:lvl${(level ?? (Number(own?.get('lvl')) || 0)) + 1}pPr`;
    const styles = [level === undefined ? own : undefined, ...lists.map((list) => list?.element(name))];
    const first = <T>(read: (style: Element) => T | undefined): T | undefined =>
      styles.map((style) => style && read(style)).find((value) => value !== undefined);
    const hundredths = paragraph.find('a:rPr')?.get('sz') ?? first((style) => style.element('a:defRPr')?.get('sz'));
    const size = (Number(hundredths) || 1800) / 100;
    const line = size * 1.2 * EMU_PER_POINT;
    const length = (kind: string): number | undefined => {
      const given = first((style) => style.element(kind))?.elements()[0];
      const value = given?.get('val') ?? '';
      if (given?.name === 'a:spcPts') return (Number(value) / 100) * EMU_PER_POINT;
      return given && (Number.parseFloat(value) / (value.endsWith('%') ? 100 : 100_000)) * line;
    };
    const bullet = first((style) =>
      style.elements().find((each) => /^a:bu(?:None|Char|Blip|AutoNum)$/.test(each.name)),
    );
    return {
      size,
      hasBullet: bullet !== undefined && /Char|Blip/.test(bullet.name),
      margin: Number(first((style) => style.get('marL'))) || 0,
      lineHeight: length('a:lnSpc') || line,
      spacing: (length('a:spcBef') || 0) + (length('a:spcAft') || 0),
      align: first((style) => style.get('algn')) ?? 'l',
    };
  }

  /** The shape, then the placeholders that it follows. */
  private lineage(part: Part, shape: Element): Element[] {
    const lineage = [shape];
    let placeholder = placeholderOf(shape);
    for (const parent of placeholder ? this.parents(part) : []) {
      const wanted = placeholder as Element;
      const find = (matches: (other: Element) => boolean): Element | undefined =>
        this.placeholders.get(parent)?.find(matches);
      const byIndex = parent.element('p:sldLayout') && find((other) => other.get('idx') === wanted.get('idx'));
      const found = byIndex ?? find((other) => familyOf(other) === familyOf(wanted));
      const owner = found?.closest('p:sp');
      if (owner) lineage.push(owner);
      placeholder = found ?? placeholder;
    }
    return lineage;
  }

  /** The part's layout and master, as far as it has them. */
  private parents(part: Part): Part[] {
    const layouts = part.element('p:sld') ? this.template.related(part.name, 'slideLayout') : [];
    return [...layouts, ...this.template.related(layouts[0] ?? part.name, 'slideMaster')].map((each) => {
      const tree = this.trees.get(each) ?? this.template.read(each, '', pptxDialect);
      if (!this.trees.has(each)) this.placeholders.set(tree, tree.findAll('p:ph'));
      this.trees.set(each, tree);
      return tree;
    });
  }
}
