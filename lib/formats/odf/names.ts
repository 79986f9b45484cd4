// Names and ids must be unique in a document. In each turn of a loop but the first they get that turn's number.
import { Repeat } from '../../compiler/plan.js';
import { computed } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { escapeAttribute } from '../../markup/escape.js';
import { type Attribute, Element } from '../../markup/tree.js';
import { named } from '../roles.js';
import { INDEXES, isDrawing } from './elements.js';
import { invisible } from './spaces.js';
import type { OdfTemplate } from './template.js';

const IDS = ['xml:id', 'draw:id', 'text:id', 'form:id'];
const REFERENCES = new Set([
  ...'draw:control draw:start-shape draw:end-shape draw:chain-next-name draw:shape-id draw:caption-id'.split(' '),
  ...'text:ref-name text:continue-list smil:targetElement form:for'.split(' '),
]);
const hasTextName = named(
  `text:section text:index-title ${INDEXES} text:bookmark text:bookmark-start text:bookmark-end text:reference-mark text:reference-mark-start text:reference-mark-end field:fieldmark field:fieldmark-start`,
);

/** The attribute that holds the element's own name. */
function nameOf(element: Element, template: OdfTemplate): string | undefined {
  const { name } = element;
  if (isDrawing(element) || name === 'draw:page') return 'draw:name';
  // A sheet's name is also written in formulas, so spreadsheets renew it themselves.
  if (name === 'table:table') return template.kind === 'spreadsheet' ? undefined : 'table:name';
  if (name.startsWith('office:annotation')) return 'office:name';
  if (name === 'text:sequence') return 'text:ref-name';
  if (element.attribute('form:id') || element.attribute('form:control-implementation')) return 'form:name';
  return hasTextName(element) ? 'text:name' : undefined;
}

export function renewNames(template: OdfTemplate): void {
  const own: Attribute[] = [];
  const references: Attribute[] = [];
  for (const story of template.stories) {
    story.walk((node) => {
      if (!(node instanceof Element)) return true;
      const name = nameOf(node, template);
      for (const attribute of node.attributes) {
        if (attribute.expanded) continue;
        if (attribute.name === name || IDS.includes(attribute.name)) own.push(attribute);
        else if (REFERENCES.has(attribute.name) || (attribute.name === 'xlink:href' && attribute.value[0] === '#'))
          references.push(attribute);
      }
      return node.name !== 'draw:object';
    });
  }
  const turns = new Turns(own.map(({ value }) => value));
  const loops = new Map<string, Repeat>();
  for (const attribute of own) {
    const loop = attribute.ancestors().find((each) => each instanceof Repeat);
    if (!loop || !attribute.value) continue;
    loops.set(attribute.value, loop);
    turns.number(attribute, loop, attribute.value, '');
  }
  for (const attribute of references) {
    // A link is written `#name|table`.
    const [, start = '', name = '', end = ''] = /^(#?)([^|]*)(.*)$/s.exec(attribute.value) ?? [];
    const loop = loops.get(name) ?? loops.get(name.replaceAll('%20', ' '));
    // An entry of a table of contents repeats in a loop of its own over the same items.
    const own = attribute
      .ancestors()
      .find((each) => each instanceof Repeat && each.loops[0]?.key === loop?.loops[0]?.key);
    if (loop && own) turns.number(attribute, own as Repeat, start + name, end);
  }
}

type Counter = (run: Run) => { turn: number };

class Turns {
  private readonly counters = new Map<Repeat, Counter>();
  private separator = '_';

  constructor(names: readonly string[]) {
    const taken = new Set(names);
    const mayClash = (name: string): boolean => {
      const stem = name.replace(/\d+$/, '');
      return stem !== name && stem.endsWith(this.separator) && taken.has(stem.slice(0, -this.separator.length));
    };
    while (names.some(mayClash)) this.separator += '_';
  }

  number(attribute: Attribute, loop: Repeat, before: string, after: string): void {
    const counter = this.counterOf(loop);
    const [start, end] = [escapeAttribute(before) + this.separator, escapeAttribute(after)];
    const value = (run: Run): string => {
      const { turn } = run.state(counter);
      return turn > 1 ? start + turn + end : attribute.source;
    };
    attribute.setChildren([computed(() => value)]);
  }

  private counterOf(loop: Repeat): Counter {
    const known = this.counters.get(loop);
    if (known) return known;
    const counter: Counter = () => ({ turn: 0 });
    this.counters.set(loop, counter);
    loop.prepend(invisible(() => (run) => void run.state(counter).turn++));
    return counter;
  }
}
