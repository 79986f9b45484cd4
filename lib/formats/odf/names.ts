// Names and ids must be unique in a document. In each turn of a loop but the first they get that turn's number.
import { Repeat } from '../../compiler/plan.js';
import { computed, type Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { decodePercents, escapeAttribute } from '../../markup/escape.js';
import { type Attribute, type Container, Element, Raw } from '../../markup/tree.js';
import { named } from '../roles.js';
import { INDEXES, isDrawing } from './elements.js';
import { invisible } from './spaces.js';
import type { OdfTemplate } from './template.js';

const IDS = ['xml:id', 'draw:id', 'text:id', 'form:id'];
const WHOLE = [
  ...'draw:control draw:start-shape draw:end-shape draw:chain-next-name draw:shape-id draw:caption-id'.split(' '),
  ...'text:ref-name text:continue-list smil:targetElement presentation:master-element form:for'.split(' '),
];
/** The attributes that refer to names, and where in their values those stand. */
const REFERENCES: ReadonlyMap<string, RegExp> = new Map([
  ...WHOLE.map((name): [string, RegExp] => [name, /^(.+)$/s]),
  // A link is written `#name|table`, and an animation's trigger `id.click`.
  ['xlink:href', /(?<=^#)([^|]+)/],
  ['smil:begin', /([^\s;.]+)(?=\.)/],
  ['smil:end', /([^\s;.]+)(?=\.)/],
  ['draw:nav-order', /(\S+)/],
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
      // A glue point is numbered within its shape.
      if (!(node instanceof Element) || node.name === 'draw:glue-point') return true;
      const name = nameOf(node, template);
      for (const attribute of node.attributes) {
        if (attribute.expanded) continue;
        if (attribute.name === name || IDS.includes(attribute.name)) own.push(attribute);
        else if (REFERENCES.has(attribute.name)) references.push(attribute);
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
    attribute.setChildren([turns.numbered(attribute.value, loop)]);
  }
  for (const attribute of references) {
    const pieces = attribute.value.split(REFERENCES.get(attribute.name) as RegExp).map((text, at) => {
      const loop = at % 2 === 1 ? (loops.get(text) ?? loops.get(decodePercents(text))) : undefined;
      // An entry of a table of contents repeats in a loop of its own over the same items.
      const isAlike = (each: Container): each is Repeat =>
        each instanceof Repeat && each.loops[0]?.key === loop?.loops[0]?.key;
      return { text, loop: loop && attribute.ancestors().find(isAlike) };
    });
    if (pieces.some(({ loop }) => loop))
      attribute.setChildren(
        pieces.map(({ text, loop }) => (loop ? turns.numbered(text, loop) : new Raw(escapeAttribute(text)))),
      );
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

  numbered(name: string, loop: Repeat): Dynamic {
    const [counter, first] = [this.counterOf(loop), escapeAttribute(name)];
    return computed(() => (run) => {
      const { turn } = run.state(counter);
      return turn > 1 ? first + this.separator + turn : first;
    });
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
