// The slides that a render prints, and all that names them: ids, sections, custom shows, links and comments.
import { kindOf } from '../../archive/relationships.js';
import type { Part } from '../../compiler/dialect.js';
import { controlsOf, isRepeated, Repeat, wrapNode } from '../../compiler/plan.js';
import { type Binder, computed, Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { escapeAttribute } from '../../markup/escape.js';
import { type Element, serialize } from '../../markup/tree.js';
import { type Copy, plainReferences } from '../ooxml/copies.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import type { Deck, Slide } from './deck.js';
import { isNotesPage } from './elements.js';

const FIRST_SLIDE_ID = 256;

/** The current item of each loop around a place, by the loop's array. */
type Trail = Map<unknown, unknown>;

interface Printed {
  slide: Slide;
  id: string;
  copy: Copy;
  trail: Trail;
  /** Its place in the result, from 0. */
  position: number;
}

class Printout {
  readonly all: Printed[] = [];
  readonly bySlide = new Map<Slide, Printed[]>();
  lastId = FIRST_SLIDE_ID - 1;
  private readonly byItem = new Map<unknown, Printed[]>();

  add(printed: Printed): void {
    this.all.push(printed);
    for (const [index, key] of [
      [this.bySlide, printed.slide],
      ...[...printed.trail.values()].map((item) => [this.byItem, item]),
    ] as [Map<unknown, Printed[]>, unknown][]) {
      if (!index.get(key)?.push(printed)) index.set(key, [printed]);
    }
  }

  /** The copy of a slide that shows the same items as the place with this trail. */
  find(slide: Slide, trail: Trail): Printed | undefined {
    const copies = this.bySlide.get(slide) ?? [];
    const shared = [...trail].filter(([key]) => copies[0]?.trail.has(key));
    const candidates = shared.length > 0 ? this.byItem.get(shared.at(-1)?.[1]) : copies;
    return candidates?.find(
      (each) => each.slide === slide && shared.every(([key, item]) => each.trail.get(key) === item),
    );
  }
}

const createPrintout = (): Printout => new Printout();

export const countSlides = (run: Run): number => run.state(createPrintout).all.length;

function bindTrail({ scope }: Binder): (run: Run) => Trail {
  return (run) => new Map(scope.frames.map(({ key, slot }) => [key, run.items[slot]]));
}

/** Call it once the deck is structured. `parts` are all that may link to a slide. */
export function followSlides(template: OoxmlPackage, deck: Deck, parts: readonly Part[]): void {
  const { presentation, slides } = deck;
  const taken = new Set(slides.map(({ entry }) => Number(entry.get('id'))));
  const comments = slides.flatMap((slide) => slide.comments).flatMap(({ part }) => part.findAll('p:cm'));
  const lastComment = comments.reduce((last, each) => Math.max(last, Number(each.get('idx')) || 0), 0);
  for (const slide of slides) if (slide.entry.isWithin(presentation)) printSlide(slide, taken, lastComment);
  if (comments.some(isRepeated)) followAuthors(template, deck, lastComment);
  const changing = slides.filter(({ entry }) => !entry.isWithin(presentation) || controlsOf(entry).length > 0);
  if (changing.length === 0) return;
  followSections(deck);
  followShows(deck);
  const byName = new Map(changing.map((slide) => [slide.copies.relationship.target, slide]));
  for (const part of parts) followLinks(template, part, byName);
}

/** The comments of each copy are numbered `lastComment` further on. */
function printSlide(slide: Slide, taken: ReadonlySet<number>, lastComment: number): void {
  const { entry, copies } = slide;
  const latest = (run: Run): Printed => run.state(createPrintout).all.at(-1) as Printed;
  const print = new Dynamic((binder, children) => {
    const [step, trailOf] = [binder.nodes(children), bindTrail(binder)];
    return (run, out) => {
      const printout = run.state(createPrintout);
      const copy = copies.start(run);
      // The template's ids may lie at the very top of the range, so new ones fill it from the bottom.
      if (copy.number > 1) while (taken.has(++printout.lastId));
      const id = copy.number > 1 ? String(printout.lastId) : escapeAttribute(entry.get('id') ?? '');
      printout.add({ slide, id, copy, trail: trailOf(run), position: printout.all.length });
      step(run, out);
    };
  });
  const fromLatest = (write: (printed: Printed) => string): Dynamic => computed(() => (run) => write(latest(run)));
  const follow = (element: Element, name: string, write: (printed: Printed, original: string) => string): void => {
    const original = element.attribute(name)?.source;
    if (original !== undefined)
      element.set(
        name,
        fromLatest((printed) => write(printed, original)),
      );
  };
  wrapNode(entry, print);
  follow(entry, 'id', ({ id }) => id);
  follow(entry, 'r:id', ({ copy }) => escapeAttribute(copy.id));
  if (!isRepeated(entry)) return;
  const shifted = (stride: number) => (printed: Printed, original: string) =>
    String((Number(original) + (printed.copy.number - 1) * stride) % 2 ** 32);
  for (const each of slide.part?.findAll('p14:creationId') ?? []) follow(each, 'val', shifted(1));
  for (const { part } of slide.comments) {
    for (const each of part.findAll('p:cm', 'p15:parentCm')) follow(each, 'idx', shifted(lastComment));
    for (const each of part.findAll('p188:cm', 'p188:reply')) follow(each, 'id', renewedGuid);
    for (const each of part.findAll('pc:sldMk')) {
      follow(each, 'sldId', ({ id }) => id);
      follow(each, 'cId', shifted(1));
    }
  }
}

/** An author's next comment gets the number after `lastIdx`, so that must be above those of all copies. */
function followAuthors(template: OoxmlPackage, { presentation }: Deck, lastComment: number): void {
  const last = (run: Run): number =>
    run.state(createPrintout).all.reduce((most, { copy }) => Math.max(most, copy.number), 1) * lastComment;
  for (const name of template.related(template.main, 'commentAuthors')) {
    const authors = template.read(name, 'comment', presentation.dialect);
    for (const author of authors.findAll('p:cmAuthor')) {
      const own = Number(author.get('lastIdx')) || 0;
      author.set(
        'lastIdx',
        computed(() => (run) => String(Math.max(own, run.state(last)))),
      );
    }
    const write = new Dynamic(
      (binder, children) => {
        const step = binder.nodes(children);
        return (run) => step(run, PackageOutput.of(run).open(name));
      },
      [authors],
    );
    presentation.append(write);
  }
}

function renewedGuid({ copy }: Printed, guid: string): string {
  return guid.replace(/[\dA-F]{8}/i, (digits) =>
    ((Number.parseInt(digits, 16) + copy.number - 1) % 2 ** 32).toString(16).toUpperCase().padStart(8, '0'),
  );
}

/** Sections must list all the slides in order, so a loop that crosses into the next one stays there. */
function followSections({ presentation, slides }: Deck): void {
  const lists = presentation.findAll('p14:sldIdLst');
  const sectionOfId = new Map(lists.flatMap((list, at) => list.elements().map((each) => [each.get('id'), at])));
  const sectionOf = new Map(slides.map((slide) => [slide, sectionOfId.get(slide.entry.get('id')) ?? 0]));
  const divide = (run: Run): string[] => {
    const sections = lists.map(() => '');
    let section = 0;
    for (const { slide, id } of run.state(createPrintout).all) {
      section = Math.max(section, sectionOf.get(slide) ?? 0);
      sections[section] += `<p14:sldId id="${id}"/>`;
    }
    return sections;
  };
  for (const [at, list] of lists.entries()) list.setChildren([computed(() => (run) => run.state(divide)[at] ?? '')]);
}

/** A custom show has each copy of its slides. Neighbours in one loop keep the order in which they were printed. */
function followShows({ presentation, slides }: Deck): void {
  const byId = new Map(slides.map((slide) => [slide.copies.relationship.id, slide]));
  const loopOf = ({ entry }: Slide): unknown => entry.ancestors().findLast((each) => each instanceof Repeat) ?? entry;
  for (const list of presentation.element('p:presentation')?.element('p:custShowLst')?.findAll('p:sldLst') ?? []) {
    const groups: Slide[][] = [];
    for (const slide of list.elements().flatMap((each) => byId.get(each.get('r:id') ?? '') ?? [])) {
      const group = groups.at(-1);
      if (group && loopOf(group[0] as Slide) === loopOf(slide)) group.push(slide);
      else groups.push([slide]);
    }
    const write = (run: Run, group: Slide[]): string[] =>
      group
        .flatMap((slide) => run.state(createPrintout).bySlide.get(slide) ?? [])
        .sort((one, other) => one.position - other.position)
        .map(({ copy }) => `<p:sld r:id="${escapeAttribute(copy.id)}"/>`);
    list.setChildren([computed(() => (run) => groups.flatMap((group) => write(run, group)).join(''))]);
  }
}

/** A link leads to the copy for the same item, or else to the first. A link to a slide that is gone goes too. */
function followLinks(template: OoxmlPackage, part: Part, changing: ReadonlyMap<string, Slide>): void {
  if (part.name === template.main) return;
  // Editors leave relationships of links that were deleted, and those would keep a dropped slide in the package.
  const owner = part.closest('p:sldId');
  for (const { id, target } of template.relationships(part.name)) {
    if (!changing.has(target) || (isNotesPage(part) && changing.get(target)?.entry === owner)) continue;
    template.conditional.set(part.name, (template.conditional.get(part.name) ?? new Set<string>()).add(id));
  }
  for (const [reference, relationship] of plainReferences(template, part)) {
    const slide = kindOf(relationship) === 'slide' ? changing.get(relationship.target) : undefined;
    if (!slide) continue;
    const link = reference.parent as Element;
    const others = link.attributes.filter((each) => each !== reference && !each.expanded).map(serialize);
    const write = new Dynamic(
      (binder) => {
        const trailOf = bindTrail(binder);
        return (run, out) => {
          const trail = trailOf(run);
          out.later(() => {
            const target = run.state(createPrintout).find(slide, trail)?.copy.name;
            const id = target && PackageOutput.of(run).relate(out.name ?? part.name, relationship.type, target);
            return id ? `<${link.name} ${reference.name}="${id}"${others.join('')}/>` : '';
          });
        };
      },
      [link.cloneEmpty()],
    );
    write.elements()[0]?.unset(reference.name);
    link.replaceWith(write);
  }
}
