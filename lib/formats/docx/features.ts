import type { Compilation } from '../../compiler/compilation.js';
import { Part } from '../../compiler/dialect.js';
import { type Tag, When } from '../../compiler/plan.js';
import type { Run } from '../../executor/run.js';
import { Element } from '../../markup/tree.js';
import { featuresOf } from '../features/formatters.js';
import { openLinks } from '../ooxml/links.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { docxDialect } from './dialect.js';
import type { Drawings } from './drawings.js';
import { placeForms } from './forms.js';
import { openLinkFields, placeLinkFields, styleLinks } from './links.js';
import { keepMergesApart } from './merges.js';
import { Page } from './page.js';
import { styleComplexScripts } from './properties.js';
import type { RichTextPlacer } from './rich-text/place.js';

/** All that a tag can do in a Word document beside printing text. Create it before the tags are found. */
export class Features {
  readonly page: Page;
  private drawings: Drawings | undefined;
  private used = { colors: false, pictures: false, richText: false };
  private readonly closeLinks = new Map<Part, ((compilation: Compilation) => void)[]>();
  private bindings: ReadonlyMap<string, Tag> = new Map();
  private richText: RichTextPlacer | undefined;

  constructor(
    private readonly template: OoxmlPackage,
    main: Part,
    private readonly stories: readonly Part[],
  ) {
    this.page = new Page(main);
    for (const story of stories) {
      const parts = [story];
      story.walk((node) => (node instanceof Part ? parts.push(node) : true));
      this.closeLinks.set(
        story,
        parts.map((part) => openLinks(template, part)),
      );
      openLinkFields(story);
    }
  }

  /** Once the tags are found, and before any part is structured. */
  async load(compilation: Compilation): Promise<void> {
    const { template, stories, page } = this;
    this.used = featuresOf(compilation);
    const { colors, pictures, richText } = this.used;
    if (colors) this.bindings = (await import('../features/colors.js')).claimColorBindings(stories, compilation);
    if (!pictures && !richText) return;
    this.drawings = new (await import('./drawings.js')).Drawings(template, stories);
    if (richText)
      this.richText = new (await import('./rich-text/place.js')).RichTextPlacer(template, page, this.drawings);
  }

  /** Once the part is structured. Colours come before rich text, which copies the properties of its run. */
  async place(part: Part, compilation: Compilation): Promise<void> {
    keepSectionBreaks(part);
    keepMergesApart(part);
    for (const close of this.closeLinks.get(part) ?? []) close(compilation);
    placeLinkFields(part, compilation);
    styleLinks(part, this.template);
    placeForms(part);
    if (this.used.colors) {
      const { bindWordColors, placeColors } = await import('./colors.js');
      bindWordColors(part, this.bindings);
      placeColors(part, compilation);
    }
    if (this.drawings) {
      const { placeLoosePictures, placePictures } = await import('./pictures.js');
      placePictures(part, compilation);
      placeLoosePictures(part, compilation, this.page, this.drawings);
    }
    styleComplexScripts(part);
    await this.richText?.place(part, compilation);
  }

  /** After a render has written its parts. */
  finish(run: Run): void {
    this.richText?.finish(run);
  }
}

/** A dropped paragraph that ends a section loses only its content, or the pages before it would change their layout. */
function keepSectionBreaks(part: Part): void {
  for (const section of part.findAll('w:sectPr')) {
    const paragraph = section.closest('w:p');
    if (!paragraph || !docxDialect.isKept?.(paragraph)) continue;
    for (let guard = paragraph.parent; guard instanceof When && guard.cause === 'drop'; guard = paragraph.parent) {
      guard.replaceWith(...guard.setChildren([]));
      const start = paragraph.children.findIndex((child) => child instanceof Element && child.name === 'w:pPr') + 1;
      paragraph.wrap(start, paragraph.children.length, guard);
    }
  }
}
