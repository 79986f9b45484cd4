// A `set` that stores a value unchanged makes a copy, and what a template reads of the copy it reads of the data.
import type { Path } from '../../parser/ast.js';
import { pathText, resolvePath, surroundingsOf } from '../../parser/paths.js';
import type { Tag } from '../plan.js';

interface Copy {
  target: Path;
  source: Path;
}

export const baseOf = ({ path }: Tag): Path => (path ? surroundingsOf(resolvePath(path)) : { root: 'd', steps: [] });
export const shapeKey = (path: Path): string => pathText(path).replaceAll('[i]', '[]');

/** The key of each path that this one starts with, shortest first. */
export const prefixKeys = ({ root, steps }: Path): string[] =>
  steps.map((_, at) => shapeKey({ root, steps: steps.slice(0, at + 1) }));

export function targetOf(tag: Tag): Path | undefined {
  const operand = tag.call('set')?.args[0];
  return operand?.kind === 'path' ? resolvePath(operand.path, baseOf(tag)) : undefined;
}

/** The value itself, and each key that it is grouped by. */
function copiesOf(tag: Tag): Copy[] {
  const target = targetOf(tag);
  if (!target || !tag.path) return [];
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

export class Copies {
  private readonly all: Copy[];
  /** For each target's key, the places of its copies in `all`. */
  private readonly places = new Map<string, number[]>();

  constructor(tags: readonly Tag[]) {
    this.all = tags.flatMap(copiesOf);
    this.all.forEach(({ target }, at) => {
      if (!this.places.get(shapeKey(target))?.push(at)) this.places.set(shapeKey(target), [at]);
    });
  }

  /** Where in the data a path leads, back through the copies, latest first. */
  origin(read: Path): Path {
    let path = read;
    for (let before = this.all.length; ; ) {
      const earlier = prefixKeys(path).map((key) => this.places.get(key)?.findLast((at) => at < before) ?? -1);
      before = Math.max(-1, ...earlier);
      const copy = this.all[before];
      if (!copy) return path;
      path = { root: copy.source.root, steps: [...copy.source.steps, ...path.steps.slice(copy.target.steps.length)] };
    }
  }
}
