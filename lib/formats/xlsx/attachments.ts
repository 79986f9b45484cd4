// What belongs to a cell but is stored elsewhere: a comment, a link, a picture. It is compiled inside the cell, so that
// it reads the loops there, and repeats or goes with it.
import { Part } from '../../compiler/dialect.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Node } from '../../markup/tree.js';
import type { Write } from '../sheets/cursor.js';
import type { Sheet } from '../sheets/grid.js';
import { xlsxDialect } from './dialect.js';

/** It prints nothing where it stands: the cell runs its step. */
export class Attachment extends Dynamic {
  /** The cursor is on the cell when the step runs. */
  constructor(
    readonly bindStep: (binder: Binder) => Write,
    part: Part,
  ) {
    super(() => () => {}, [part]);
  }
}

/** A piece of a part of this sheet. */
export function pieceOf(sheet: Sheet, name: string, nodes: Node[]): Part {
  return new Part(name, `sheet ${sheet.title}`, xlsxDialect, nodes);
}
