// A series repeats or goes with the column that holds its values, or with the row where they run across.
import type { Part } from '../../compiler/dialect.js';
import { wrapNode } from '../../compiler/plan.js';
import { computed, Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { type Element, Raw } from '../../markup/tree.js';
import type { Area } from '../sheets/address.js';
import { ACCENTS, colorsOf, recolor, themeColor } from './colors.js';
import { followPoints } from './points.js';
import { followRange, isWide, placesOf, type Range, type Turn, wantedOf } from './ranges.js';

interface Series {
  element: Element;
  values: Range | undefined;
  runsDown: boolean;
  /** The theme colour that it has in the template. */
  accent: string | undefined;
}

interface Drawing extends Turn {
  /** For each series of the template, how often it is printed. */
  counts: number[];
  /** The place of the one being written among all that are printed. */
  position: number;
  /** How many copies have taken a new colour. */
  recolored: number;
}

export function followSeries(chart: Part, ranges: readonly Range[]): void {
  const all = chart.findAll('c:ser').map((element) => readSeries(element, ranges));
  const latest = (): Drawing => ({ counts: [], position: 0, recolored: 0, copy: 0, runsDown: true });
  const start = (run: Run): void => {
    Object.assign(run.state(latest), { counts: all.map((each) => countOf(each, run)), position: 0, recolored: 0 });
  };
  chart.prepend(new Dynamic(() => start, [new Raw('')]));
  const turnOf = (run: Run): Drawing => run.state(latest);
  const owners = ranges.map(({ element }) => element.closest('c:ser'));
  for (const [at, range] of ranges.entries()) followRange(range, owners[at] && turnOf);

  for (const [at, series] of all.entries()) {
    const { element, runsDown } = series;
    for (const name of ['c:idx', 'c:order']) {
      const original = element.element(name)?.attribute('val')?.source ?? '';
      const number = (drawing: Drawing): string =>
        drawing.counts.every((count) => count <= 1) ? original : String(drawing.position);
      element.element(name)?.set(
        'val',
        computed(() => (run) => number(turnOf(run))),
      );
    }
    for (const id of element.findAll('c16:uniqueId')) id.closest('c:ext')?.remove();
    for (const list of element.findAll('c:extLst')) if (list.children.length === 0) list.remove();
    // Each further copy takes a theme colour that no other series has.
    recolor(element, (run) => {
      const { copy, counts, recolored } = turnOf(run);
      const taken = all.filter((_, index) => counts[index]).map(({ accent }) => accent);
      return copy === 0 ? undefined : themeColor(recolored, taken);
    });
    if (series.values && runsDown) followPoints(element, series.values);
    const repeater = new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => {
        const drawing = turnOf(run);
        for (let copy = 0; copy < (drawing.counts[at] ?? 0); copy++) {
          Object.assign(drawing, { copy, runsDown });
          step(run, out);
          drawing.position++;
          if (copy > 0) drawing.recolored++;
        }
      };
    });
    wrapNode(element, repeater);
  }
}

function readSeries(element: Element, ranges: readonly Range[]): Series {
  const own = ranges.filter((range) => range.element.isWithin(element));
  const values = own.find((range) => wantedOf(range) === 'number' && range.element.parent?.parent === element);
  const [area, name] = [values?.areas[0], own.find((range) => range.element.closest('c:tx'))?.areas[0]];
  // A single value runs away from its name.
  const runsAcross = area !== undefined && (isWide(area) || (area.top === area.bottom && name?.top === area.top));
  const color = colorsOf(element)[0]?.get('val');
  const accent = ACCENTS.find((each) => each === color) ?? ACCENTS[Number(element.element('c:idx')?.get('val')) % 6];
  return { element, values, runsDown: !runsAcross, accent };
}

function countOf({ values, runsDown }: Series, run: Run): number {
  if (!values) return 1;
  const [{ lines, columns }, { top, left }] = [values.sheet.grid(run), values.areas[0] as Area];
  return (runsDown ? placesOf(columns, left) : placesOf(lines, top)).length;
}
