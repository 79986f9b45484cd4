import type { Compilation } from '../../compiler/compilation.js';
import { Part } from '../../compiler/dialect.js';
import { type Tag, tagsIn, When } from '../../compiler/plan.js';
import type { Run } from '../../executor/run.js';
import { Element } from '../../markup/tree.js';
import { claimColorBindings } from '../features/colors.js';
import { claimRichText } from '../features/rich-text.js';
import { openLinks } from '../ooxml/links.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { bindWordColors, placeColors } from './colors.js';
import { docxDialect } from './dialect.js';
import { Drawings } from './drawings.js';
import { openLinkFields, placeLinkFields } from './fields.js';
import { placeForms } from './forms.js';
import { Page } from './page.js';
import { placeLoosePictures, placePictures } from './pictures.js';
import { styleComplexScripts } from './properties.js';
import type { RichTextPlacer } from './rich-text/place.js';

/** All that a tag can do in a Word document beside printing text. Create it before the tags are found. */
export class Features {
  readonly page: Page;
  private readonly drawings: Drawings;
  private readonly closeLinks = new Map<Part, ((compilation: Compilation) => void)[]>();
  private bindings: ReadonlyMap<string, Tag> = new Map();
  private richText: RichTextPlacer | undefined;

  constructor(
    private readonly template: OoxmlPackage,
    main: Part,
    private readonly stories: readonly Part[],
  ) {
    this.page = new Page(main);
    this.drawings = new Drawings(template, stories);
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

  /** Before any part is structured. */
  claimBindings(compilation: Compilation): void {
    this.bindings = claimColorBindings(this.stories, compilation);
  }

  /** Once the part is structured. Colours come before rich text, which copies the properties of its run. */
  async place(part: Part, compilation: Compilation): Promise<void> {
    keepSectionBreaks(part);
    for (const close of this.closeLinks.get(part) ?? []) close(compilation);
    placeLinkFields(part, compilation);
    placeForms(part);
    styleComplexScripts(part);
    bindWordColors(part, this.bindings);
    placeColors(part, compilation);
    placePictures(part, compilation);
    placeLoosePictures(part, compilation, this.page, this.drawings);
    const inText = tagsIn(part).filter((tag) => tag.closest(() => true)?.name === 'w:t');
    const rich = await claimRichText(inText, compilation);
    if (rich.length === 0) return;
    this.richText ??= new (await import('./rich-text/place.js')).RichTextPlacer(
      this.template,
      this.page,
      this.drawings,
    );
    this.richText.place(rich);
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
