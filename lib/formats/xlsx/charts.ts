// A chart is compiled inside its frame, so that each copy of the frame writes a chart of its own.
import { kindOf } from '../../archive/relationships.js';
import type { Part } from '../../compiler/dialect.js';
import { Dynamic } from '../../executor/binder.js';
import { escapeText } from '../../markup/escape.js';
import { Element } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import type { Book, Host } from '../sheets/book.js';
import { followingText } from '../sheets/cursor.js';
import { isReference } from '../sheets/formula.js';
import type { Sheet } from '../sheets/grid.js';
import { bindSeries } from '../sheets/series.js';
import { xlsxDialect } from './dialect.js';
import { claimFile } from './files.js';
import { EXCEL, readFormula } from './syntax.js';

const CACHES = ['c:numCache', 'c:strCache', 'c:multiLvlStrCache', 'c15:dlblRangeCache', 'cx:lvl'];

export class Charts {
  private readonly charts: Part[] = [];

  constructor(template: OoxmlPackage, drawing: Part, sheet: Sheet) {
    for (const frame of drawing.findAll('c:chart', 'cx:chart')) {
      const relationship = template.relationship(drawing.name, frame.get('r:id') ?? '');
      if (!relationship || !/^chart/.test(kindOf(relationship)) || !template.archive.has(relationship.target)) continue;
      const chart = template.read(relationship.target, `sheet ${sheet.title}`, xlsxDialect);
      const writeChart = new Dynamic(
        (binder) => {
          const step = binder.nodes(chart.children);
          return (run, out) => {
            const [output, name] = [PackageOutput.of(run), claimFile(run, chart.name)];
            step(run, output.open(name));
            out.write(output.relate(out.name ?? drawing.name, relationship.type, name));
          };
        },
        [chart],
      );
      frame.set('r:id', writeChart);
      this.charts.push(chart);
    }
  }

  settle(book: Book, host: Host): void {
    const ranges: Element[] = [];
    for (const chart of this.charts) {
      chart.walk((node) => (node instanceof Element && /:(?:f|sqref)$/.test(node.name) ? ranges.push(node) : true));
    }
    for (const range of ranges) {
      const formula = readFormula(range.text);
      // The values that the chart remembers are those of the template. Without them, it reads its cells.
      if (!formula.some((token) => isReference(token) && token.sheet?.includes('['))) {
        for (const cache of range.closest(() => true)?.findAll(...CACHES) ?? []) cache.remove();
      }
      const isLabel = range.closest(({ name }) => name.endsWith(':tx')) !== undefined;
      const text = bindSeries(formula, { book, host, syntax: EXCEL }, isLabel);
      range.setChildren([followingText((cursor, run) => escapeText(text(run, cursor)))]);
    }
  }
}
