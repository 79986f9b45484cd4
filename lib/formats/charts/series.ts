// A series repeats or goes with the column that holds its values, or with the row where they run across.
import type { Part } from '../../compiler/dialect.js';
import { wrapNode } from '../../compiler/plan.js';
import { computed, Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { type Element, Raw } from '../../markup/tree.js';
import type { Area } from '../sheets/address.js';
import { followRange, isWide, placesOf, type Range, type Turn, wantedOf } from './ranges.js';

const ACCENTS = [1, 2, 3, 4, 5, 6].map((number) => `accent${number}`);
/** As Office varies the six colours from the seventh series on. */
const SHADES = ['', '<a:lumMod val="60000"/>', '<a:lumMod val="60000"/><a:lumOff val="40000"/>'];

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
    recolor(element, turnOf, (counts) => all.flatMap(({ accent }, index) => (counts[index] && accent) || []));
    followPoints(series);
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
  const accent =
    colorsOf(element).map((color) => color.get('val'))[0] ?? ACCENTS[Number(element.element('c:idx')?.get('val')) % 6];
  return { element, values, runsDown: !runsAcross, accent };
}

function countOf({ values, runsDown }: Series, run: Run): number {
  if (!values) return 1;
  const [{ lines, columns }, { top, left }] = [values.sheet.grid(run), values.areas[0] as Area];
  return (runsDown ? placesOf(columns, left) : placesOf(lines, top)).length;
}

/** The elements that give a series and its markers the colour of its fill, or else of its line. */
function colorsOf(series: Element): Element[] {
  const looks = [series.element('c:spPr'), series.element('c:marker')?.element('c:spPr')];
  const colors = looks.flatMap((look) => look?.findAll('a:schemeClr', 'a:srgbClr') ?? []);
  return colors.filter((color) => color.get('val') === colors[0]?.get('val'));
}

/** Each further copy takes a theme colour that no other series has. */
function recolor(series: Element, turnOf: (run: Run) => Drawing, taken: (counts: number[]) => string[]): void {
  const fresh = ({ counts, recolored }: Drawing): string => {
    const palette = [ACCENTS.filter((accent) => !taken(counts).includes(accent)), ACCENTS, ACCENTS].flatMap(
      (accents, round) => accents.map((accent) => `<a:schemeClr val="${accent}">${SHADES[round]}</a:schemeClr>`),
    );
    return palette[recolored % palette.length] as string;
  };
  for (const color of colorsOf(series)) {
    const choice = new Dynamic((binder, children) => {
      const original = binder.nodes(children);
      return (run, out) => (turnOf(run).copy === 0 ? original(run, out) : out.write(fresh(turnOf(run))));
    });
    wrapNode(color, choice);
  }
}

/** The look or label of one point stays with its row, such as a total. Within a loop it stays with its position. */
function followPoints({ element, values, runsDown }: Series): void {
  if (!values || !runsDown || values.areas.length > 1) return;
  const [{ sheet }, { top, bottom }] = [values, values.areas[0] as Area];
  for (const point of element.findAll('c:dPt', 'c:dLbl')) {
    const position = Number(point.element('c:idx')?.get('val'));
    const positionOf = (run: Run): number => {
      const lines = sheet.grid(run).lines.filter((line) => line >= top && line <= bottom);
      if (sheet.isFixed(top + position)) return lines.indexOf(top + position);
      return position < lines.length && !sheet.isFixed(lines[position] as number) ? position : -1;
    };
    point.element('c:idx')?.set(
      'val',
      computed(() => (run) => String(positionOf(run))),
    );
    const guard = new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => (positionOf(run) < 0 ? undefined : step(run, out));
    });
    wrapNode(point, guard);
  }
}
