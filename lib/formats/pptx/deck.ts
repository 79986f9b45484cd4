// Reads a presentation as one tree: each slide stands in its entry of the slide list, with its notes and comments in it.
import { kindOf, type Relationship } from '../../archive/relationships.js';
import type { Part } from '../../compiler/dialect.js';
import { wrapNode } from '../../compiler/plan.js';
import { computed } from '../../executor/binder.js';
import { Container, type Element } from '../../markup/tree.js';
import { Copies, plainReferences } from '../ooxml/copies.js';
import { nestDiagrams } from '../ooxml/diagrams.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { pptxDialect } from './dialect.js';

export interface Slide {
  /** Its `p:sldId`. */
  entry: Element;
  /** Holds the entry, and the tags that stand for the whole slide. */
  holder: Container;
  copies: Copies;
  /** Undefined if nothing in it depends on the data. */
  part: Part | undefined;
  comments: { part: Part; copies: Copies }[];
}

export interface Deck {
  presentation: Part;
  slides: Slide[];
  /** Layouts and masters that depend on the data. */
  masters: Part[];
}

const linksToSlides = (template: OoxmlPackage, name: string, besides = ''): boolean =>
  template.related(name, 'slide').some((target) => target !== besides);

/** Parts with no tags are copied unread, unless a `bindColor` may change their colours. */
export function readDeck(template: OoxmlPackage): Deck {
  const deck = readParts(template, (name) => template.mayHoldTags(name));
  const bindsColors = [deck.presentation, ...deck.masters].some((part) => part.text.includes('bindColor'));
  return bindsColors ? readParts(template, () => true) : deck;
}

type MayChange = (name: string) => boolean;

function readParts(template: OoxmlPackage, mayChange: MayChange): Deck {
  const presentation = template.read(template.main, 'presentation', pptxDialect);
  const byId = new Map(template.relationships(template.main).map((each) => [each.id, each]));
  const slides = (presentation.find('p:sldIdLst')?.elements('p:sldId') ?? []).flatMap((entry, index) => {
    const relationship = byId.get(entry.get('r:id') ?? '');
    if (relationship && kindOf(relationship) === 'slide')
      return readSlide(template, entry, relationship, `slide ${index + 1}`, mayChange);
    // PowerPoint repairs a list that names anything else.
    entry.remove();
    return [];
  });
  return { presentation, slides, masters: readMasters(template, mayChange) };
}

function readSlide(
  template: OoxmlPackage,
  entry: Element,
  relationship: Relationship,
  place: string,
  mayChange: MayChange,
): Slide {
  const name = relationship.target;
  const copies = new Copies(template, template.main, relationship);
  const slide: Slide = { entry, holder: wrapNode(entry, new Container()), copies, part: undefined, comments: [] };
  const attached = template.relationships(name).filter((each) => {
    if (each.external || !template.archive.has(each.target)) return false;
    // A comment names its slide and has an id, so it is read even with no tag in it.
    if (kindOf(each) !== 'notesSlide') return kindOf(each) === 'comments';
    return template.mayHoldTags(each.target) || linksToSlides(template, each.target, name);
  });
  const isRead = mayChange(name) || linksToSlides(template, name);
  if (!isRead && attached.length === 0 && template.related(name, 'chart', 'chartEx', 'diagramData').length === 0)
    return slide;

  slide.part = template.read(name, place, pptxDialect);
  entry.append(copies.writer(slide.part));
  nestDiagrams(
    template,
    slide.part,
    pptxDialect,
    (data) => template.mayHoldTags(data) || linksToSlides(template, data),
  );
  for (const each of attached) {
    const isNotes = kindOf(each) === 'notesSlide';
    const part = template.read(each.target, `${place}, ${isNotes ? 'notes' : 'comment'}`, pptxDialect);
    const own = new Copies(template, name, each);
    slide.part.append(own.starter(false));
    slide.part.append(own.writer(part));
    if (!isNotes) slide.comments.push({ part, copies: own });
    // The slide names newer comments by an id, which each copy of it keeps.
    for (const [reference, { id }] of plainReferences(template, slide.part))
      if (id === each.id) reference.setChildren([computed(() => () => reference.source)]);
  }
  return slide;
}

function readMasters(template: OoxmlPackage, mayChange: MayChange): Part[] {
  const masters = template.related(template.main, 'slideMaster');
  const kinds = {
    'slide master': masters,
    layout: [...new Set(masters.flatMap((master) => template.related(master, 'slideLayout')))],
    'notes master': template.related(template.main, 'notesMaster'),
    'handout master': template.related(template.main, 'handoutMaster'),
  };
  return Object.entries(kinds).flatMap(([kind, names]) =>
    names
      .filter((name) => mayChange(name) || linksToSlides(template, name))
      .map((name) => {
        const title = kind === 'layout' && template.read(name, kind, pptxDialect).find('p:cSld')?.get('name');
        return template.read(name, title ? `layout "${title}"` : kind, pptxDialect);
      }),
  );
}
