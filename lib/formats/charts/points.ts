// The look or label of one point stays with its row, such as a total. Within a loop it stays with its position.
import { wrapNode } from '../../compiler/plan.js';
import { computed, Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import type { Element } from '../../markup/tree.js';
import type { Area } from '../sheets/address.js';
import { colorsOf, recolor, themeColor } from './colors.js';
import type { Range } from './ranges.js';

const positionOf = (point: Element): number => Number(point.element('c:idx')?.get('val'));

/** For a series whose `values` run down a column. */
export function followPoints(series: Element, { sheet, areas }: Range): void {
  if (areas.length > 1) return;
  const { top, bottom } = areas[0] as Area;
  const latest = (): { position: number } => ({ position: 0 });
  for (const name of ['c:dPt', 'c:dLbl']) {
    const points = series.findAll(name);
    const looped = points.filter((point) => !sheet.isFixed(top + positionOf(point)));
    // Where both examples have one, as the slices of a pie do, all the items get one.
    const model = looped.length > 1 ? looped.at(-1) : undefined;
    const colors = new Set(looped.map((point) => colorsOf(point)[0]?.get('val')));
    for (const point of points) {
      const own = positionOf(point);
      const positionsOf = (run: Run): number[] => {
        const lines = sheet.grid(run).lines.filter((line) => line >= top && line <= bottom);
        const takes = (line: number, at: number): boolean =>
          sheet.isFixed(top + own)
            ? line === top + own
            : !sheet.isFixed(line) && (point === model ? at >= own : at === own);
        return lines.flatMap((line, at) => (takes(line, at) ? at : []));
      };
      point.element('c:idx')?.set(
        'val',
        computed(() => (run) => String(run.state(latest).position)),
      );
      if (point === model && colors.size > 1)
        recolor(point, (run) =>
          run.state(latest).position > own ? themeColor(run.state(latest).position) : undefined,
        );
      const repeater = new Dynamic((binder, children) => {
        const step = binder.nodes(children);
        return (run, out) => {
          for (const position of positionsOf(run)) {
            run.state(latest).position = position;
            step(run, out);
          }
        };
      });
      wrapNode(point, repeater);
    }
  }
}
