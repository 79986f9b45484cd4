import type { DefaultTreeAdapterTypes } from 'parse5';

export type HtmlNode = DefaultTreeAdapterTypes.ChildNode;
export type HtmlElement = DefaultTreeAdapterTypes.Element;
export type Declarations = ReadonlyMap<string, string>;

export function isElement(node: HtmlNode): node is HtmlElement {
  return 'tagName' in node;
}

export function childrenNamed(element: HtmlElement, ...names: string[]): HtmlElement[] {
  return element.childNodes.filter(isElement).filter((child) => names.includes(child.tagName));
}

export function attribute(element: HtmlElement, name: string): string | undefined {
  return element.attrs.find((candidate) => candidate.name === name)?.value;
}

/** The properties in an element's `style` attribute. Style sheets and classes are not read. */
export function declarationsOf(element: HtmlElement): Declarations {
  const declarations = new Map<string, string>();
  for (const declaration of attribute(element, 'style')?.split(';') ?? []) {
    const colon = declaration.indexOf(':');
    const value = declaration.slice(colon + 1).replace(/!important/i, '');
    if (colon > 0) declarations.set(declaration.slice(0, colon).trim().toLowerCase(), value.trim());
  }
  return declarations;
}
