import type { Part } from '../../compiler/dialect.js';
import { computed } from '../../executor/binder.js';
import { ownElements } from '../ooxml/copies.js';
import { Spread } from '../slides/spread.js';
import { isShape, transformOf } from './elements.js';
import type { Inheritance } from './inheritance.js';
import type { Surface } from './surface.js';

/** Call it before the part is structured. */
export function spreadOf(part: Part, inheritance: Inheritance): Spread {
  return new Spread(part.element('p:presentation') ? undefined : part, {
    isShape,
    boxOf: (shape) => inheritance.boxOf(part, shape),
    widthOf: ({ name }) => (name === 'p:spTree' ? inheritance.slideSize.width : undefined),
  });
}

/** Call it once the part is structured. */
export function moveCopies({ part, spread }: Surface): void {
  for (const shape of spread.settle(ownElements(part).filter(isShape))) {
    const offset = transformOf(shape)?.element('a:off');
    for (const axis of ['x', 'y'] as const) {
      const start = Number(offset?.get(axis)) || 0;
      offset?.set(
        axis,
        computed(() => (run) => String(Math.round(start + spread.shiftOf(shape, run)[axis]))),
      );
    }
  }
}
