// What labels and canvases are both read into. It holds no data. Lengths are points.
import type { Expression } from '../expression/syntax.js';
import type { Problem } from '../problems/problem.js';
import type { Point, Size } from './scene/geometry.js';
import type { Colour, Gradient } from './scene/scene.js';
import type { FontChoice } from './text/fonts.js';
import type { Typography } from './text/typeset.js';

export const FIELD_TYPES = ['String', 'Number', 'Boolean', 'Date', 'Image', 'Barcode'] as const;
export const PLACEHOLDERS = [
  'TEMPLATE_TITLE',
  'TEMPLATE_DATE',
  'CERTIFICATE_TITLE',
  'CERTIFICATE_DATE',
  'CERTIFICATE_UID',
] as const;

/** Where a value comes from. */
export type Binding = { kind: 'constant'; value: unknown } | Tags | Computed | Field | Placeholder;

export interface Tags {
  kind: 'tags';
  source: string;
  /** Such as `element "to", content.value`. */
  place: string;
}

export interface Computed {
  kind: 'expression';
  source: string;
  tree: Expression;
  place: string;
}

export interface Placeholder {
  kind: 'placeholder';
  name: (typeof PLACEHOLDERS)[number];
}

export interface Field {
  kind: 'field';
  name: string;
  type: (typeof FIELD_TYPES)[number];
  required: boolean;
  /** `fixed` warns of data that tries to replace its value; `derived` has its value from tags or a placeholder. */
  source: 'data' | 'fixed' | 'derived';
  /** The value, then the default. */
  fallbacks: Binding[];
  dateFormat: string;
  place: string;
}

export type BoundColour = Colour | Tags | Computed;
export type BoundPaint = BoundColour | Gradient;

export interface BoundStroke {
  colour: BoundColour;
  width: number;
  dash?: number[] | undefined;
}

export interface TextBody extends Typography {
  type: 'text';
  content: Binding;
  font: FontChoice;
  direction: 'ltr' | 'rtl';
  fill: BoundPaint;
  stroke: BoundStroke | undefined;
  selectable: boolean;
  /** The position is on the first line's baseline, in place of its top. */
  onBaseline: boolean;
}

export interface CodeBody {
  type: 'code';
  content: Binding;
  symbology: string;
  /** For the encoder. */
  options: Record<string, unknown>;
  /** In modules. */
  quietZone: number | undefined;
  fill: BoundColour;
  background: BoundColour;
  /** The size of the text under the bars, or undefined for none. */
  captionSize: number | undefined;
}

export const FITS = ['contain', 'cover', 'fill'] as const;

export interface PictureBody {
  type: 'picture';
  content: Binding;
  fit: (typeof FITS)[number];
}

export interface FigureBody {
  type: 'rect' | 'line';
  fill: BoundPaint | undefined;
  stroke: BoundStroke | undefined;
  radius: number;
}

export interface Element<Body = TextBody | CodeBody | PictureBody | FigureBody> {
  /** Such as `element "to"`. */
  place: string;
  /** From the page's corner, or from a point of the anchor. */
  offset: Point;
  /** `at` runs from 0 to 1 across the anchor's box. */
  anchor?: { element: Element; at: Point };
  /** Undefined where text decides it. */
  width: number | undefined;
  height: number | undefined;
  rotation: number;
  pivot: 'centre' | 'position';
  visible?: Binding | undefined;
  body: Body;
}

export interface Layout extends Size {
  title: string | undefined;
  /** When it was last changed. */
  date: string | undefined;
  /** The resolution that the layout asks for. */
  dpi: number | undefined;
  /** Of a picture, when neither the layout nor the call gives one. */
  usualDpi: number;
  safeMargin: number;
  /** From back to front. */
  elements: Element[];
  /** Every binding that reads data. */
  bindings: (Tags | Computed | Field)[];
  schema: Record<string, unknown> | undefined;
  sample: unknown;
  warnings: Problem[];
}

/** Starts a sentence with a place. */
export function at(place: string): string {
  return place.charAt(0).toUpperCase() + place.slice(1);
}
