// ODF collapses white space as HTML does: a space counts only after a character that is no literal space.
// Any other must be written as `text:s`.
import { controlsOf, Tag } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { escapeText } from '../../markup/escape.js';
import { Container, Element, type Node, Raw, Text } from '../../markup/tree.js';
import { holdsRuns, isInChart, isParagraph, isRun } from './elements.js';

const SPACE = '<text:s/>';
const MOST_SPACES = 1000;
const spaces = (count: number): string => (count > 1 ? `<text:s text:c="${count}"/>` : SPACE.repeat(count));

/** A value for a paragraph. It neither starts nor ends with a literal space, so it is safe beside anything. */
export function escapeSpaced(text: string): string {
  const escaped = escapeText(text);
  if (!/^ | $| {2}|[\t\n\r]/.test(escaped)) return escaped;
  return escaped
    .replace(/\r\n|[\n\r]/g, ' ')
    .replace(/ +/g, (run: string, at: number, all: string) =>
      at === 0 || at + run.length === all.length ? spaces(run.length) : ` ${spaces(run.length - 1)}`,
    )
    .replaceAll('\t', '<text:tab/>');
}

/** Makes the text of each paragraph what a reader sees: white space is collapsed, and `text:s` becomes spaces. */
export function readSpaces(part: Container): void {
  let followsSpace = true;
  const read = (container: Element): void => {
    const nodes = container.children.flatMap((child): Node | Node[] => {
      if (child instanceof Text) {
        const text = child.text.replace(/[ \t\n\r]+/g, ' ').replace(followsSpace ? /^ / : /^$/, '');
        if (text) followsSpace = text.endsWith(' ');
        return text === child.text ? child : text ? new Text(text) : [];
      }
      if (!(child instanceof Element)) return child;
      if (isRun(child)) read(child);
      else if (child.children.length > 0 || !/bookmark|mark-|change|-end$|soft-page/.test(child.name))
        followsSpace = false;
      const count = child.name === 'text:s' ? Number(child.get('text:c') ?? 1) : 0;
      return count >= 1 && count <= MOST_SPACES ? new Text(' '.repeat(count)) : child;
    });
    container.setChildren(nodes);
  };
  for (const paragraph of part.findAll('text:p', 'text:h')) {
    followsSpace = true;
    read(paragraph);
  }
}

/** Undoes `readSpaces` in a structured part, so that each space survives whatever is printed before it. */
export function writeSpaces(part: Container): void {
  for (const paragraph of part.findAll('text:p', 'text:h')) {
    if (isInChart(paragraph)) continue;
    let previous: Node | undefined;
    let endsWithSpace = false;
    for (const atom of atomsOf(paragraph)) {
      const isCertain = previous !== undefined && controlsOf(previous)[0] === controlsOf(atom)[0];
      if (atom instanceof Text && atom.text.includes(' ')) {
        const lead = /^ */.exec(atom.text)?.[0].length ?? 0;
        const first = isCertain && previous instanceof Text && !endsWithSpace ? ' ' : '';
        const dependsOnValue = lead > 0 && isCertain && previous instanceof Tag;
        if (dependsOnValue) atom.before(spaceAfter(previous as Tag));
        const start = lead === 0 ? '' : dependsOnValue ? spaces(lead - 1) : first + spaces(lead - first.length);
        atom.source = start + atom.source.slice(lead).replace(/ {2,}/g, (run) => ` ${spaces(run.length - 1)}`);
      }
      endsWithSpace = atom instanceof Text && atom.text.endsWith(' ');
      previous = atom;
    }
  }
}

/** What a paragraph prints, in order. Bookmarks and the like print nothing. */
function atomsOf(container: Container): Node[] {
  return container.children.flatMap((child): Node | Node[] => {
    if (child instanceof Tag) return child.silent ? [] : child;
    if (child instanceof Text) return child.text ? child : [];
    if (child instanceof Element) {
      if (holdsRuns(child) && !isParagraph(child)) return atomsOf(child);
      return /bookmark/.test(child.name) && child.children.length === 0 ? [] : child;
    }
    // What a step writes is unknown, before its children and after them.
    if (child instanceof Dynamic) return [child, ...atomsOf(child), child];
    return child instanceof Container ? atomsOf(child) : [];
  });
}

const lastValue = (): { isEmpty: boolean } => ({ isEmpty: true });

/** A plain space if the tag printed anything, which keeps the result's text as searchable as an editor's. */
function spaceAfter(tag: Tag): Dynamic {
  const watch = new Dynamic((binder, children) => {
    const print = binder.nodes(children);
    return (run, out) => {
      const { position } = out.mark();
      print(run, out);
      run.state(lastValue).isEmpty = out.mark().position === position;
    };
  });
  tag.parent?.wrap(tag.index, tag.index + 1, watch);
  return invisible(() => (run, out) => out.write(run.state(lastValue).isEmpty ? SPACE : ' '));
}

/** A step that does not keep alive a paragraph that a block has emptied, as one with no children would. */
export function invisible(bind: Dynamic['bind']): Dynamic {
  return new Dynamic(bind, [new Raw('')]);
}
