// A chart is a document of its own, with a small table for its data. It is compiled inside its `draw:object`, so it
// reads that place's loops, and repeats or goes with it.
import { type Dialect, Part } from '../../../compiler/dialect.js';
import { isRepeated, tagsIn, wrapNode } from '../../../compiler/plan.js';
import { escapeText } from '../../../markup/escape.js';
import { normalizePrefixes } from '../../../markup/namespaces.js';
import type { Element } from '../../../markup/tree.js';
import { named } from '../../roles.js';
import { odfDialect } from '../dialect.js';
import { isInChart } from '../elements.js';
import { ODF_PREFIXES } from '../namespaces.js';
import { packageName } from '../references.js';
import type { OdfTemplate } from '../template.js';
import { writeObject } from './objects.js';
import { tableNameOf, watchRanges } from './ranges.js';
import { bindValues } from './values.js';

const MAY_HOLD_TAG = /[{]|&lt;/;
const HAS_ROW = { metBy: named('table:table-row'), filler: '<table:table-row><table:table-cell/></table:table-row>' };

const chartDialect: Dialect = {
  ...odfDialect,
  holdsText: named('text:p text:span'),
  attributeUse: () => undefined,
  // A chart reads neither `text:s` nor spans.
  escaperFor: () => escapeText,
  targets: { row: named('table:table-row') },
  customTargets: {},
  requirementOf: (element) => (element.name === 'table:table-rows' ? HAS_ROW : undefined),
  describe: () => undefined,
};

export class Charts {
  /** By their `draw:object`. */
  private readonly parts = new Map<Element, Part>();
  /** The document's own, by name. */
  private tables: Map<string | undefined, Element> | undefined;
  private readonly settleRanges: (() => void)[] = [];

  constructor(private readonly template: OdfTemplate) {}

  /** Puts each chart that may change into the tree. */
  read(): void {
    for (const object of this.objects()) {
      const part = this.template.archive ? this.readPackaged(object) : readFlat(object);
      const chart = part?.find('chart:chart');
      if (!part || !chart) continue;
      this.parts.set(object, part);
      // Its own table is then only a copy of the cells that it shows, which the reader's program makes again.
      if (this.sourceOf(chart)) chart.element('table:table')?.remove();
    }
    // A spreadsheet lays its tables out anew before the next step.
    this.tables = undefined;
  }

  bindValues(): void {
    const { template } = this;
    for (const [object, part] of this.parts) {
      const chart = part.find('chart:chart') as Element;
      bindValues(chart, template.compilation);
      const source = this.sourceOf(chart);
      const table = source ?? chart.element('table:table');
      const isChanging = table !== undefined && tagsIn(table).length > 0;
      // A spreadsheet moves the ranges of its charts itself.
      if (isChanging && !(source && template.kind === 'spreadsheet')) this.settleRanges.push(watchRanges(chart, table));
      // The picture beside the object shows the template's data. Without it, the chart is drawn again.
      if (isChanging || tagsIn(part).length > 0 || (source && template.kind === 'spreadsheet'))
        for (const preview of object.parent?.elements('draw:image') ?? []) preview.remove();
    }
    for (const tag of template.stories.flatMap(tagsIn)) {
      if (tag.binding?.name !== 'bindChart') continue;
      const advice = "Write it in the Categories column of the chart's data table.";
      template.compilation.warn(tag.site, 'no-target', `this stands in no chart, so it does nothing. ${advice}`);
      tag.remove();
    }
  }

  settle(): void {
    for (const settle of this.settleRanges) settle();
    if (!this.template.archive) return;
    for (const object of this.objects()) {
      const part = this.parts.get(object);
      if (part || isRepeated(object)) writeObject(object, part, this.template);
    }
  }

  private objects(): Element[] {
    return this.template.stories.flatMap((story) => story.findAll('draw:object'));
  }

  /** The sheet or the table of the document that the chart shows, if it has no data of its own. */
  private sourceOf(chart: Element): Element | undefined {
    const name = chart.get('xlink:href') === '.' ? undefined : tableNameOf(chart);
    if (name === undefined) return undefined;
    this.tables ??= new Map(
      this.template.body
        .findAll('table:table')
        .filter((table) => !isInChart(table))
        .map((table) => [table.get('table:name'), table] as const)
        .reverse(),
    );
    return this.tables.get(name);
  }

  private readPackaged(object: Element): Part | undefined {
    const { archive } = this.template;
    const name = `${packageName(object.get('xlink:href') ?? '')}/content.xml`;
    const text = archive?.has(name) ? archive.text(name) : '';
    if (!archive || !/<\w+:plot-area/.test(text)) return undefined;
    if (text.includes('local-table.') && !MAY_HOLD_TAG.test(text)) return undefined;
    const tree = archive.xml(name);
    normalizePrefixes(tree, ODF_PREFIXES);
    const part = new Part(name, 'chart', chartDialect, tree.children);
    object.append(part);
    return part;
  }
}

function readFlat(object: Element): Part | undefined {
  const document = object.element('office:document');
  return document?.find('office:chart') && wrapNode(document, new Part('document', 'chart', chartDialect, []));
}
