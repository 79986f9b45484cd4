import { type Tag, tagsIn } from '../../../compiler/plan.js';
import { claimColorBindings } from '../../features/colors.js';
import { addressWithTags, claimLink } from '../../features/links.js';
import { Charts } from '../charts/index.js';
import { LINKS } from '../elements.js';
import { placeRichText } from '../rich-text/index.js';
import { type Sheets, styleSheets } from '../styles/sheet.js';
import type { OdfTemplate } from '../template.js';
import { placeColors } from './colors.js';
import { claimForms } from './forms.js';
import { clearCopiedTags, detachIndexes } from './indexes.js';
import { placePictures } from './pictures.js';
import { watchTables } from './tables.js';

/** Pictures, charts, colours, links, rich text and forms, for every kind of document. */
export class Features {
  private readonly charts: Charts;
  private readonly sheets: Sheets;
  private settleTables: (() => void)[] = [];
  private colors = new Map<string, Tag>();

  constructor(private readonly template: OdfTemplate) {
    this.charts = new Charts(template);
    this.sheets = styleSheets(template);
  }

  beforeTags(): void {
    for (const story of this.template.stories) {
      clearCopiedTags(story);
      for (const link of story.findAll(...LINKS)) {
        const address = addressWithTags(link.get('xlink:href') ?? '');
        if (address !== undefined) link.set('xlink:href', address);
      }
    }
    this.charts.read();
  }

  beforeStructure(): void {
    const { stories, compilation, kind } = this.template;
    for (const story of stories) {
      detachIndexes(story);
      claimForms(story);
    }
    this.colors = claimColorBindings(stories, compilation);
    this.charts.bindValues();
    if (kind !== 'spreadsheet') this.settleTables = stories.map((story) => watchTables(story, this.sheets));
  }

  async afterStructure(): Promise<void> {
    const { template, sheets } = this;
    this.charts.settle();
    for (const settle of this.settleTables) settle();
    for (const story of template.stories) {
      for (const link of story.findAll(...LINKS)) {
        const address = link.attribute('xlink:href');
        if (address && tagsIn(address).some((tag) => !tag.silent)) claimLink(address, template.compilation);
      }
      placePictures(story, template, sheets);
      placeColors(story, this.colors, template, sheets);
      await placeRichText(story, template, sheets);
    }
  }
}
