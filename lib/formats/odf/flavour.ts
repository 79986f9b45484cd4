import type { Dialect } from '../../compiler/dialect.js';
import type { OdfTemplate } from './template.js';

/** What one kind of document adds to the steps that all share. One is made for each template, so it may hold state. */
export interface Flavour {
  /** For the body, headers, footers and master pages. */
  dialect: Dialect;
  /** `text:s` has become plain spaces. No tag has been found yet. */
  beforeTags?(template: OdfTemplate): void;
  /** Tags are in the tree. */
  beforeStructure?(template: OdfTemplate): void;
  /** Loops, blocks and drops are placed, and so are pictures, colours, links and rich text. */
  afterStructure?(template: OdfTemplate): void;
  /** The last step: names and spaces are settled. */
  beforeBinding?(template: OdfTemplate): void;
}
