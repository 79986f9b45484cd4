import { type Tag, tagsIn } from '../../../compiler/plan.js';
import type { Element } from '../../../markup/tree.js';
import { isInAttribute } from '../../attributes.js';
import { featuresOf } from '../../features/formatters.js';
import { addressWithTags, claimLink } from '../../features/links.js';
import { Charts } from '../charts/index.js';
import { isDescription, isDrawing, LINKS } from '../elements.js';
import { Floats } from '../pages/floats.js';
import { PageLayout } from '../pages/layout.js';
import { liftPageMarkers } from '../pages/markers.js';
import { type Sheets, styleSheets } from '../styles/sheet.js';
import type { OdfTemplate } from '../template.js';
import { claimForms, mirrorFields } from './forms.js';
import { clearCopiedTags, detachIndexes } from './indexes.js';
import { watchTables } from './tables.js';

const isInName = (tag: Tag): boolean => isInAttribute(tag) && isDrawing(tag.closest(() => true) as Element);

/** Pictures, charts, colours, links, rich text and forms, for every kind of document. Each loads on first use. */
export class Features {
  private readonly charts: Charts;
  private readonly sheets: Sheets;
  private layout: PageLayout | undefined;
  private settleTables: (() => void)[] = [];
  private colors = new Map<string, Tag>();

  constructor(private readonly template: OdfTemplate) {
    this.charts = new Charts(template);
    this.sheets = styleSheets(template);
  }

  beforeTags(): void {
    for (const story of this.template.stories) {
      clearCopiedTags(story);
      mirrorFields(story);
      for (const link of story.findAll(...LINKS)) {
        const address = addressWithTags(link.get('xlink:href') ?? '');
        if (address !== undefined) link.set('xlink:href', address);
      }
    }
    this.charts.read();
  }

  async beforeStructure(): Promise<void> {
    const { stories, compilation, kind } = this.template;
    for (const story of stories) {
      detachIndexes(story);
      claimForms(story);
    }
    if (this.template.hasPages) {
      liftPageMarkers(this.template.body);
      this.layout = new PageLayout(this.template);
    }
    if (featuresOf(compilation).colors)
      this.colors = (await import('../../features/colors.js')).claimColorBindings(stories, compilation);
    this.charts.bindValues();
    if (kind !== 'spreadsheet') this.settleTables = stories.map((story) => watchTables(story, this.sheets));
  }

  async afterStructure(): Promise<void> {
    const { template, sheets, layout } = this;
    layout?.settle();
    this.charts.settle();
    for (const settle of this.settleTables) settle();
    const used = featuresOf(template.compilation);
    const hasPictures =
      used.pictures || template.compilation.tags.some((tag) => tag.closest(isDescription) || isInName(tag));
    for (const story of template.stories) {
      for (const link of story.findAll(...LINKS)) {
        const address = link.attribute('xlink:href');
        if (address && tagsIn(address).some((tag) => !tag.silent)) claimLink(address, template.compilation);
      }
      const floats = layout && new Floats(layout, sheets(story));
      // Pictures and rich text derive their styles from the coloured ones, so colours come first.
      if (used.colors) (await import('./colors.js')).placeColors(story, this.colors, template, sheets);
      if (hasPictures) (await import('./pictures.js')).placePictures(story, template, sheets, floats);
      if (used.richText) await (await import('../rich-text/index.js')).placeRichText(story, template, sheets, floats);
      floats?.settle();
    }
    layout?.moveCopies();
  }
}
