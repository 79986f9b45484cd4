// Word also stores a link as a field, whose instruction holds the address: HYPERLINK "address" \o "tip".
import type { Compilation } from '../../compiler/compilation.js';
import { tagsIn } from '../../compiler/plan.js';
import { escapeAttribute } from '../../markup/escape.js';
import { Container, Element, type Node, Text } from '../../markup/tree.js';
import { addressWithTags, claimLink } from '../features/links.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { docxDialect } from './dialect.js';
import { runProperties } from './properties.js';

const LINK = /^(\s*HYPERLINK\s+)(?:"([^"]*)"|([^\s"\\]\S*))(.*)$/is;

class Address extends Container {
  override clone(): Address {
    return new Address(this.cloneChildren());
  }
}

function instructionNodes(instruction: string): Node[] | undefined {
  const [, head = '', quoted, bare, rest = ''] = LINK.exec(instruction) ?? [];
  const address = addressWithTags(quoted ?? bare ?? '');
  const text = (content: string): Text => new Text(content, escapeAttribute(content));
  return address === undefined ? undefined : [text(`${head}"`), new Address([text(address)]), text(`"${rest}`)];
}

/** Sets apart each address that holds tags, before the tags are found. */
export function openLinkFields(part: Container): void {
  let pieces: Element[] = [];
  for (const element of part.findAll('w:fldSimple', 'w:fldChar', 'w:instrText')) {
    if (element.name === 'w:instrText') pieces.push(element);
    else if (element.name === 'w:fldSimple') {
      const nodes = instructionNodes(element.get('w:instr') ?? '');
      if (nodes) element.attribute('w:instr')?.setChildren(nodes);
    } else {
      const nodes = instructionNodes(pieces.map((piece) => piece.text).join(''));
      if (nodes) for (const [at, piece] of pieces.entries()) piece.setChildren(at === 0 ? nodes : []);
      pieces = [];
    }
  }
}

export function placeLinkFields(part: Container, compilation: Compilation): void {
  const addresses: Address[] = [];
  part.walk((node) => (node instanceof Address ? addresses.push(node) : true));
  for (const address of addresses) if (tagsIn(address).length > 0) claimLink(address, compilation);
}

/** LibreOffice leaves a link out of a PDF unless its runs name a style. The default one changes nothing else. */
export function styleLinks(part: Container, template: OoxmlPackage): void {
  const links = part.findAll('w:hyperlink').filter((link) => link.attribute('r:id'));
  const unstyled = links
    .flatMap((link) => link.findAll('w:r'))
    .filter((run) => !run.element('w:rPr')?.element('w:rStyle'));
  const [name] = unstyled.length > 0 ? template.related(template.main, 'styles') : [];
  const styles = name === undefined ? [] : template.read(name, 'styles', docxDialect).findAll('w:style');
  const id = styles
    .find((style) => style.get('w:type') === 'character' && style.get('w:default') === '1')
    ?.get('w:styleId');
  if (id) for (const run of unstyled) runProperties(run).prepend(new Element('w:rStyle', { 'w:val': id }));
}
