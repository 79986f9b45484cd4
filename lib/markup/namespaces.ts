import { type Container, Element } from './tree.js';

/** The usual prefix of each namespace. An empty one makes it the default namespace. */
export type Prefixes = ReadonlyMap<string, string>;

/** Renames elements and attributes to the usual prefixes, so that the rest of the code can go by name. */
export function normalizePrefixes(root: Container, usual: Prefixes): void {
  for (const child of root.children) if (child instanceof Element) normalize(child, usual, new Map());
}

function normalize(element: Element, usual: Prefixes, inherited: ReadonlyMap<string, string>): void {
  let renames = inherited;
  for (const { name, value } of element.attributes) {
    if (!name.startsWith('xmlns')) continue;
    const declared = name.slice(6);
    const wanted = usual.get(value) ?? declared;
    if (wanted === declared && !renames.has(declared)) continue;
    renames = new Map(renames).set(declared, wanted);
    // The old declaration stays: attribute values such as mc:Ignorable may name its prefix.
    const declaration = wanted ? `xmlns:${wanted}` : 'xmlns';
    if (!element.attribute(declaration)) element.set(declaration, value);
    else if (element.get(declaration) !== value) renames = new Map(renames).set(declared, declared);
  }
  if (renames.size > 0) rename(element, renames);
  for (const child of element.children) if (child instanceof Element) normalize(child, usual, renames);
}

function rename(element: Element, renames: ReadonlyMap<string, string>): void {
  if (element.opening === undefined) {
    element.name = renamed(element.name, renames);
    element.closing = undefined;
  }
  for (const attribute of element.attributes) {
    // An attribute with no prefix is in no namespace, so none may gain or lose one.
    const name = attribute.name.includes(':') ? renamed(attribute.name, renames) : '';
    if (name.includes(':')) attribute.rename(name);
  }
}

function renamed(name: string, renames: ReadonlyMap<string, string>): string {
  const colon = name.indexOf(':');
  const prefix = renames.get(colon === -1 ? '' : name.slice(0, colon));
  if (prefix === undefined) return name;
  return (prefix ? `${prefix}:` : '') + name.slice(colon + 1);
}
