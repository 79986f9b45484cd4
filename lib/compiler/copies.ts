// A `set` that stores a value unchanged makes a copy, and what a template reads of the copy it reads of the data.
import type { Path } from '../parser/ast.js';
import { pathText, resolvePath, surroundingsOf } from '../parser/paths.js';
import type { Tag } from './plan.js';

export interface Copy {
  target: Path;
  source: Path;
}

export const baseOf = ({ path }: Tag): Path => (path ? surroundingsOf(resolvePath(path)) : { root: 'd', steps: [] });
export const shapeKey = (path: Path): string => pathText(path).replaceAll('[i]', '[]');

/** The value itself, and each key that it is grouped by. */
export function copiesOf(tag: Tag): Copy[] {
  const operand = tag.call('set')?.args[0];
  if (operand?.kind !== 'path' || !tag.path) return [];
  const target = resolvePath(operand.path, baseOf(tag));
  const groupKeys = target.steps.flatMap((step, at) =>
    (step.kind === 'selector' ? step.filters : []).flatMap(({ left, right }) =>
      left === 'index' || right.kind !== 'path'
        ? []
        : {
            target: { root: target.root, steps: [...target.steps.slice(0, at + 1), ...left.steps] },
            source: resolvePath(right.path, baseOf(tag)),
          },
    ),
  );
  return tag.calls[0]?.name === 'set' ? [...groupKeys, { target, source: resolvePath(tag.path) }] : groupKeys;
}

/** Where in the data a path leads, through the copies that were made before it is read. */
export function origin(path: Path, copies: readonly Copy[]): Path {
  return copies.reduceRight<Path>(({ root, steps }, { target, source }) => {
    const { length } = target.steps;
    const isInside = shapeKey({ root, steps: steps.slice(0, length) }) === shapeKey(target);
    return isInside ? { root: source.root, steps: [...source.steps, ...steps.slice(length)] } : { root, steps };
  }, path);
}
