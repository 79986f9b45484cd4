// Rich text as every format receives it. Colours are six hexadecimal digits, and lengths are pixels at 96 to the inch.

export interface TextStyle {
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  strike?: boolean;
  /** In a fixed-width font. */
  code?: boolean;
  script?: 'sub' | 'super';
  color?: string;
  highlight?: string;
  /** In points. */
  fontSize?: number;
  fontFamily?: string;
  /** The address as the data gave it. Pass it through `checkLink` before writing it. */
  link?: string;
}

export interface TextInline {
  kind: 'text';
  /** Holds no line break. It holds tabs only in preformatted text. */
  text: string;
  style: TextStyle;
}

export interface PictureInline {
  kind: 'picture';
  source: string;
  alt: string;
  width: number | undefined;
  height: number | undefined;
  style: TextStyle;
}

export type Inline = TextInline | PictureInline | { kind: 'break' };

export interface ParagraphStyle {
  role?: 'heading' | 'quote' | 'code';
  /** Of a heading, 1 to 6. */
  level?: number;
  align?: 'left' | 'center' | 'right' | 'justify';
  indent?: number;
  background?: string;
  rightToLeft?: boolean;
  /** It wants space below it, as a `<p>` does unless the tag says `nospace`. */
  spaced?: boolean;
}

export interface Paragraph extends ParagraphStyle {
  kind: 'paragraph';
  inlines: Inline[];
}

export type ListMarker = 'bullet' | 'decimal' | 'lower-alpha' | 'upper-alpha' | 'lower-roman' | 'upper-roman';

export interface List {
  kind: 'list';
  marker: ListMarker;
  start: number;
  /** Each item starts with a paragraph, which carries the marker. Lists nest as blocks of an item. */
  items: Block[][];
}

export interface Cell {
  kind: 'cell';
  /** Never empty. */
  blocks: Block[];
  columnSpan: number;
  rowSpan: number;
  background: string | undefined;
  verticalAlign: 'top' | 'middle' | 'bottom' | undefined;
}

/** A place in the grid under a cell that spans. */
export interface CoveredCell {
  kind: 'covered';
  by: Cell;
  /** Whether it lies straight below the cell's first column, where a vertical merge continues. */
  below: boolean;
}

export interface Row {
  header: boolean;
  /** One for each column. */
  cells: (Cell | CoveredCell)[];
}

export interface Table {
  kind: 'table';
  /** The share of the table's width that each column takes. They add up to 1. */
  columns: number[];
  /** Never empty. */
  rows: Row[];
  borders: boolean;
}

export type Block = Paragraph | List | Table | { kind: 'rule' } | { kind: 'page-break' };

export interface RichTextOptions {
  /** Paragraphs get no space below them. */
  nospace?: boolean;
}
