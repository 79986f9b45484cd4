import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { suggestion } from '../../problems/nearest.js';
import { messageOf } from '../../problems/problem.js';
import { type ChartSpec, chartError } from './option.js';

/** The little of ECharts that is used here. Its own declarations would double the time of a type check. */
interface ECharts {
  init(element: null, theme: unknown, options: object): Chart;
}

interface Chart {
  setOption(option: object): void;
  renderToSVGString(): string;
  dispose(): void;
}

const TIME_LIMIT = 15_000;
const require = createRequire(import.meta.url);
// The production bundle loads several times faster than the modules, and never prints.
const BUNDLE = require.resolve('echarts/dist/echarts.min');
const ROOT = dirname(dirname(BUNDLE));

export function renderChart(spec: ChartSpec, lang: string): string {
  const echarts: ECharts = require(BUNDLE);
  const theme = typeof spec.theme === 'string' ? bundledTheme(spec.theme, echarts) : spec.theme;
  const { width, height } = spec;
  const locale = bundledLocale(spec.locale ?? lang);
  const chart = echarts.init(null, theme, { renderer: 'svg', ssr: true, width, height, locale });
  const draw = (): string => {
    chart.setOption(spec.option);
    return chart.renderToSVGString();
  };
  try {
    // The only way to stop synchronous code, such as a filter's pattern or a layout that never settles.
    return runInNewContext('draw()', { draw }, { timeout: TIME_LIMIT });
  } catch (error) {
    const hint = 'Check that each series has the axes and the data that its type needs.';
    throw chartError(`ECharts could not draw the chart (${messageOf(error) || 'no reason given'}). ${hint}`);
  } finally {
    chart.dispose();
  }
}

/** A theme file of the package registers itself with a global `echarts`; this one only takes the theme. */
function bundledTheme(name: string, echarts: ECharts): unknown {
  if (name === 'dark') return name;
  const names = readdirSync(join(ROOT, 'theme')).flatMap((file) => /^(.+)\.js$/.exec(file)?.[1] ?? []);
  if (!names.includes(name)) throw chartError(`ECharts has no theme "${name}".${suggestion(name, names)}`);
  let theme: unknown;
  const registerTheme = (_: string, found: unknown): void => {
    theme = structuredClone(found);
  };
  runInNewContext(readFileSync(join(ROOT, 'theme', `${name}.js`), 'utf8'), { echarts: { ...echarts, registerTheme } });
  return theme;
}

function bundledLocale(lang: string): unknown {
  const language = `lang${lang.toLowerCase().split(/[-_]/)[0]}-`;
  const files = readdirSync(join(ROOT, 'i18n'));
  const file = files.find((name) => name.toLowerCase().startsWith(language) && name.endsWith('-obj.js'));
  return file === undefined ? 'EN' : require(join(ROOT, 'i18n', file));
}
