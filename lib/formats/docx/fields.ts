// Word also stores a link as a field, whose instruction holds the address: HYPERLINK "address" \o "tip".
import type { Compilation } from '../../compiler/compilation.js';
import { tagsIn } from '../../compiler/plan.js';
import { escapeAttribute } from '../../markup/escape.js';
import { Container, type Element, type Node, Text } from '../../markup/tree.js';
import { addressWithTags, claimLink } from '../features/links.js';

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
