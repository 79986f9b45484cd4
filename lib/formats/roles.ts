// Short ways for a dialect to list its elements. Names are separated by spaces.
import type { Role } from '../compiler/dialect.js';
import type { Element } from '../markup/tree.js';

export function rolesOf(names: Partial<Record<Role, string>>): ReadonlyMap<string, Role> {
  return new Map(
    Object.entries(names).flatMap(([role, list]) => list.split(' ').map((name) => [name, role as Role] as const)),
  );
}

export function named(names: string): (element: Element) => boolean {
  const set = new Set(names.split(' '));
  return (element) => set.has(element.name);
}
