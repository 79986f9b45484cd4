// A ParagraphStyleRange holds all the paragraphs in a row that share a style, each ended by a `Br`, except the last
// of a story or a cell. Here each paragraph gets a range of its own.
import { type Container, Element, type Node, Raw, serialize, Text } from '../../markup/tree.js';
import { named } from '../roles.js';
import { LINE, LINE_SEPARATOR, PARAGRAPH_END, standIn } from './dialect.js';
import { deferred, record } from './journal.js';

const holdsParagraphs = named('Story Cell Footnote Note');
const isNamed = (node: Node, name: string): boolean => node instanceof Element && node.name === name;
const contentOf = ({ children }: Element): Node[] => children.filter((child) => !isNamed(child, 'Properties'));

export function readParagraphs(story: Container): void {
  const containers: Element[] = [];
  story.walk((node) => (node instanceof Element ? containers.push(node) : true));
  for (const container of containers) {
    // The name of a font is no text that a reader sees.
    if (container.name === 'Properties') container.setChildren([new Raw(container.children.map(serialize).join(''))]);
    else if (container.name === 'Content') container.setChildren(container.children.flatMap(withLines));
    // Indentation would count as text in a loop within a line.
    else if (container.elements().length > 0)
      container.setChildren(container.children.filter((child) => !(child instanceof Text) || child.text.trim()));
  }
  const flows = new Map<Element | undefined, Element[]>();
  for (const range of story.findAll('ParagraphStyleRange')) {
    const holder = range.closest(holdsParagraphs);
    if (!flows.has(holder)) flows.set(holder, []);
    for (const paragraph of split(range)) flows.get(holder)?.push(paragraph);
  }
  for (const [holder, paragraphs] of flows) if (holder) leaveLastOpen(holder, paragraphs);
}

function withLines(node: Node): Node[] {
  if (!(node instanceof Text) || !node.text.includes(LINE_SEPARATOR)) return [node];
  const lines = node.text.split(LINE_SEPARATOR).map((line) => new Text(line));
  return lines.flatMap((line, at) => (at === 0 ? [line] : [standIn(LINE, [], LINE_SEPARATOR), line]));
}

function emptied(range: Element): Element {
  const copy = range.cloneEmpty();
  copy.setChildren(range.elements('Properties').map((each) => each.clone()));
  return copy;
}

function split(range: Element): Element[] {
  const paragraphs: Element[] = [];
  let open: Element | undefined;
  const current = (): Element => {
    if (!open) paragraphs.push(emptied(range));
    open = paragraphs.at(-1) as Element;
    return open;
  };
  const end = (run: Element | undefined): void => {
    const mark = run ? emptied(run) : new Element('CharacterStyleRange');
    mark.append(new Element('Br'));
    current().append(standIn(PARAGRAPH_END, [new Raw(serialize(mark))]));
    open = undefined;
  };
  const splitRun = (run: Element): void => {
    let piece: Element | undefined;
    for (const node of contentOf(run)) {
      if (isNamed(node, 'Br')) {
        end(run);
        piece = undefined;
        continue;
      }
      if (!piece) {
        piece = emptied(run);
        current().append(piece);
      }
      piece.append(node);
    }
  };
  for (const child of contentOf(range)) {
    if (isNamed(child, 'Br')) end(undefined);
    else if (isNamed(child, 'CharacterStyleRange') && (child as Element).element('Br')) splitRun(child as Element);
    else current().append(child);
  }
  if (paragraphs.length === 0) return [range];
  range.replaceWith(...paragraphs);
  return paragraphs;
}

/** Whichever paragraph is printed last has no `Br`, or an empty one would follow it. */
function leaveLastOpen(holder: Element, paragraphs: readonly Element[]): void {
  const last = paragraphs.at(-1) as Element;
  if (paragraphs.length < 2 || last.element(PARAGRAPH_END)) return;
  last.append(standIn(PARAGRAPH_END, [new Raw('<CharacterStyleRange><Br/></CharacterStyleRange>')]));
  const flow = (): { ends: object[] } => ({ ends: [] });
  holder.prepend(deferred((run) => void Object.assign(run.state(flow), flow())));
  for (const end of paragraphs.flatMap((paragraph) => paragraph.elements(PARAGRAPH_END))) {
    const markup = serialize(end);
    const unlessLast = deferred((run) => {
      const [{ ends }, own] = [run.state(flow), {}];
      record(run, ends, own);
      return () => (ends.at(-1) === own ? '' : markup);
    });
    end.setChildren([unlessLast]);
  }
}
