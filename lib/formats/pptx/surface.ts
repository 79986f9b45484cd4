import type { Part } from '../../compiler/dialect.js';
import type { Spread } from '../slides/spread.js';
import type { Inheritance } from './inheritance.js';
import type { ShapeRegister } from './shapes.js';

/** A structured slide, layout, master or notes page, with what tells where its shapes are. */
export interface Surface {
  part: Part;
  inheritance: Inheritance;
  shapes: ShapeRegister;
  spread: Spread;
}
