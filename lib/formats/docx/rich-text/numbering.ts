// A list paragraph names a `w:num`, which names a `w:abstractNum`. Each numbered list has a `w:num` of its own, so it restarts.
import { deflate } from '../../../archive/entry.js';
import type { Run } from '../../../executor/run.js';
import { Raw } from '../../../markup/tree.js';
import type { List, ListMarker } from '../../../media/rich-text/model.js';
import { insertInOrder } from '../../ooxml/order.js';
import type { OoxmlPackage } from '../../ooxml/package.js';
import { Definitions, GAP } from './definitions.js';

export const LIST_LEVELS = 9;
const LIST_STEP = 360;
const FORMATS: Record<ListMarker, string> = {
  bullet: 'bullet',
  decimal: 'decimal',
  'lower-alpha': 'lowerLetter',
  'upper-alpha': 'upperLetter',
  'lower-roman': 'lowerRoman',
  'upper-roman': 'upperRoman',
};
const BULLETS = '•◦▪';
const ORDER = ['w:numPicBullet', 'w:abstractNum', 'w:num'];

/** Where the text of a list's items starts, in twips. */
export const listIndent = (level: number): number => LIST_STEP * (level + 2);

export class Numbering {
  private readonly definitions: Definitions;
  private readonly pieces: string[];
  private readonly firstAbstract: number;
  private readonly firstNumber: number;
  private readonly used = (): { markers: ListMarker[]; numbers: string[]; bullets?: number } => ({
    markers: [],
    numbers: [],
  });

  constructor(template: OoxmlPackage) {
    this.definitions = new Definitions(template, 'numbering');
    const { root } = this.definitions;
    const above = (name: string, id: string): number =>
      root.elements(name).reduce((most, each) => Math.max(most, Number(each.get(id)) || 0), 0) + 1;
    this.firstAbstract = above('w:abstractNum', 'w:abstractNumId');
    this.firstNumber = above('w:num', 'w:numId');
    insertInOrder(root, new Raw(GAP), 'w:num', ORDER);
    insertInOrder(root, new Raw(GAP), 'end', [...ORDER, 'end']);
    this.pieces = this.definitions.pieces();
  }

  /** The `w:numPr` for the items of one list. */
  start(run: Run, { marker, start }: List, level: number): string {
    const used = run.state(this.used);
    let id = marker === 'bullet' ? used.bullets : undefined;
    if (id === undefined) {
      id = this.firstNumber + used.numbers.length;
      if (!used.markers.includes(marker)) used.markers.push(marker);
      if (marker === 'bullet') used.bullets = id;
      const restart =
        marker === 'bullet'
          ? ''
          : `<w:lvlOverride w:ilvl="${level}"><w:startOverride w:val="${start}"/></w:lvlOverride>`;
      const abstract = this.firstAbstract + used.markers.indexOf(marker);
      used.numbers.push(`<w:num w:numId="${id}"><w:abstractNumId w:val="${abstract}"/>${restart}</w:num>`);
    }
    return `<w:numPr><w:ilvl w:val="${level}"/><w:numId w:val="${id}"/></w:numPr>`;
  }

  finish(run: Run): void {
    const { markers, numbers } = run.state(this.used);
    if (numbers.length === 0) return;
    const [head, middle, tail] = this.pieces;
    const abstracts = markers.map((marker, at) => abstractNumbering(marker, this.firstAbstract + at));
    this.definitions.put(run, deflate([head, ...abstracts, middle, numbers.join(''), tail].join('')));
  }
}

function abstractNumbering(marker: ListMarker, id: number): string {
  const levels = Array.from({ length: LIST_LEVELS }, (_, level) => {
    const text = marker === 'bullet' ? BULLETS[level % BULLETS.length] : `%${level + 1}.`;
    return (
      `<w:lvl w:ilvl="${level}"><w:start w:val="1"/><w:numFmt w:val="${FORMATS[marker]}"/><w:lvlText w:val="${text}"/>` +
      `<w:pPr><w:ind w:left="${listIndent(level)}" w:hanging="${LIST_STEP}"/></w:pPr></w:lvl>`
    );
  });
  return `<w:abstractNum w:abstractNumId="${id}"><w:multiLevelType w:val="multilevel"/>${levels.join('')}</w:abstractNum>`;
}
