import type { Limits } from '../../problems/limits.js';
import { limitError } from '../../problems/limits.js';
import { suggestion } from '../../problems/nearest.js';
import { PlatenError } from '../../problems/problem.js';
import { toPixels } from '../lengths.js';
import type { Size } from '../pictures/picture.js';

type Tree = Record<string, unknown>;

export interface ChartSpec extends Size {
  option: Tree;
  theme: string | Tree | undefined;
  locale: string | undefined;
}

const SERIES_TYPES =
  'line bar pie scatter effectScatter radar tree treemap sunburst boxplot candlestick heatmap parallel lines graph sankey funnel gauge pictorialBar themeRiver chord'.split(
    ' ',
  );
const LARGEST_SIDE = 10_000;
/** ECharts builds this many shapes for such a number, whatever the chart's size. */
const COUNTS = new Set(['splitNumber', 'symbolRepeat']);
const WALL_CLOCK = /^(\d{4}[-/]\d\d?[-/]\d\d?)(?:[T ](\d\d?:\d\d(?::\d\d(?:\.\d+)?)?))?$/;

export function chartError(message: string): PlatenError {
  return new PlatenError({ code: 'chart-invalid', message });
}

const isTree = (value: unknown): value is Tree => typeof value === 'object' && value !== null && !Array.isArray(value);

/** Reads `{ type, width, height, theme, option }` or a bare ECharts option. `shape` is the placeholder's. */
export function readChartSpec(value: unknown, shape: Size | undefined, limits: Limits): ChartSpec {
  const spec = typeof value === 'string' ? parseJson(value) : value;
  if (!isTree(spec)) throw chartError('A chart takes an object with an ECharts "option".');
  const wrapper = isTree(spec.option) ? spec : { option: spec };
  const library = String(wrapper.type ?? 'echarts');
  if (!/^echarts(@.*)?$/i.test(library))
    throw chartError(`The chart's type "${library}" is unknown. Write "echarts@v5".`);
  const given = wrapper.option as Tree;
  const axes = [given.xAxis, given.yAxis, given.singleAxis, given.angleAxis].flat();
  const hasTimeAxis = axes.some((axis) => isTree(axis) && axis.type === 'time');
  const option = copy(given, '', { limits, hasTimeAxis }, 0) as Tree;
  checkSeries(option);

  const width = Math.min(LARGEST_SIDE, toPixels(wrapper.width) ?? 600);
  const height = Math.min(
    LARGEST_SIDE,
    toPixels(wrapper.height) ?? Math.round(width * (shape ? shape.height / shape.width : 2 / 3)),
  );
  const theme = copy(wrapper.theme, '', { limits, hasTimeAxis: false }, 0);
  const named = typeof theme === 'string' && theme !== '' && theme !== 'default';
  return {
    // A page shows no motion, and must not depend on the host's time zone.
    option: { ...option, animation: false, ...(hasTimeAxis && { useUTC: true }) },
    width,
    height,
    theme: isTree(theme) || named ? theme : /@v5/i.test(library) ? 'v5' : undefined,
    locale: typeof wrapper.locale === 'string' ? wrapper.locale : undefined,
  };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function checkSeries(option: Tree): void {
  const base = isTree(option.baseOption) ? option.baseOption : option;
  if (base.series === undefined && base.graphic === undefined) throw chartError('The chart\'s option has no "series".');
  for (const series of [base.series ?? []].flat()) {
    const type = isTree(series) ? String(series.type ?? '') : '';
    if (SERIES_TYPES.includes(type)) continue;
    if (type === 'custom' || type === 'map') throw chartError(`A "${type}" series needs code, which data cannot give.`);
    throw chartError(
      `Each series needs a "type" that ECharts knows, and "${type}" is none.${suggestion(type, SERIES_TYPES)}`,
    );
  }
}

/** A copy of plain data only: ECharts changes what it is given, and calls any function that it finds there. */
function copy(value: unknown, key: string, context: { limits: Limits; hasTimeAxis: boolean }, depth: number): unknown {
  if (depth > context.limits.nesting) throw limitError('nesting', context.limits, "The depth of a chart's option");
  if (COUNTS.has(key) && Number(value) > 1000) throw chartError(`A chart's ${key} can be 1000 at most.`);
  if (key.startsWith('animation') && value === true) return false;
  if (typeof value === 'string') {
    // ECharts writes font names into attributes unescaped.
    if (key === 'fontFamily' || key === 'font') return value.replaceAll('"', "'");
    const date = context.hasTimeAxis && key !== 'name' && key !== 'text' && WALL_CLOCK.exec(value);
    return date ? `${date[1]}T${date[2] ?? '00:00'}Z` : value;
  }
  if (typeof value === 'bigint') return Number(value);
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (value instanceof Date) return value.toJSON();
  if (Array.isArray(value)) return value.map((item) => copy(item, '', context, depth + 1));
  if (!isTree(value)) return value;
  const entries = Object.entries(value).filter(([name]) => !['__proto__', 'constructor', 'prototype'].includes(name));
  const copies = entries.map(([name, item]) => [name, copy(item, name, context, depth + 1)]);
  return Object.fromEntries(copies.filter(([, item]) => item !== undefined));
}
