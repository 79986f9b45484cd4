import type { Path, Selector, Step } from './ast.js';

/** The object that holds the value at `steps`. For an item of an array, that is the object that holds the array. */
function holderOf(steps: readonly Step[]): Step[] {
  return steps.slice(
    0,
    Math.max(
      0,
      steps.findLastIndex((step) => step.kind === 'key'),
    ),
  );
}

/** The object whose keys `.x` reads, for a tag with this path: the item, if it ends in brackets, else its holder. */
export function surroundingsOf({ root, steps }: Path): Path {
  return { root, steps: steps.at(-1)?.kind === 'selector' ? steps : holderOf(steps) };
}

/** The same path with no leading dots and no `..`. `base` is what one leading dot stands for. */
export function resolvePath(path: Path, base?: Path): Path {
  const isRelative = typeof path.root === 'number';
  let steps: Step[] = isRelative ? [...(base?.steps ?? [])] : [];
  for (let up = isRelative ? (path.root as number) : 0; up > 1; up--) steps = holderOf(steps);
  for (const step of path.steps) {
    if (step.kind === 'parent') steps = holderOf(steps);
    else steps.push(step);
  }
  return { root: isRelative ? (base?.root ?? 'd') : path.root, steps };
}

/** One pair of brackets with an iterator, and the array that it loops over. */
export interface Level {
  /** The same for all tags on this array, whatever they filter or sort by. */
  key: string;
  array: Path;
  selector: Selector;
}

export function levelsOf(path: Path): Level[] {
  const levels: Level[] = [];
  path.steps.forEach((selector, at) => {
    if (selector.kind !== 'selector' || !selector.iterator) return;
    const array = resolvePath({ root: path.root, steps: path.steps.slice(0, at) });
    levels.push({ key: arrayKey(array), array, selector });
  });
  return levels;
}

export function arrayKey({ root, steps }: Path): string {
  return steps.reduce<string>((key, step) => {
    if (step.kind === 'selector') return `${key}[${step.iterator ? 'i' : JSON.stringify(step.filters)}]`;
    return step.kind === 'key' ? `${key}.${JSON.stringify(step.key)}` : key;
  }, String(root));
}

/** For messages. Filters are left out. */
export function pathText({ root, steps }: Path): string {
  const text = steps.map((step) => {
    if (step.kind === 'selector') return step.iterator ? '[i]' : '[]';
    if (step.kind === 'parent') return '.';
    return /^[\p{L}\p{N}_$#@-]+$/u.test(step.key) ? `.${step.key}` : `.'${step.key}'`;
  });
  return (typeof root === 'string' && root !== 'item' ? root : '') + text.join('');
}
