import type { Limits } from '../../problems/limits.js';
import type { Picture, Size } from '../pictures/picture.js';
import { svgPicture } from '../svg/clean.js';
import { parseSvg, type SvgElement } from '../svg/tree.js';
import { renderChart } from './echarts.js';
import { readChartSpec } from './option.js';

export interface ChartRequest {
  /** `{ type, width, height, theme, option }`, or a bare ECharts option. */
  value: unknown;
  lang?: string;
  /** The placeholder's size, in any unit. A chart that names no height takes its proportions. */
  shape?: Size | undefined;
}

/** From the middle of a line of text down to its baseline, as a share of the font size. */
const BASELINE_DROP = 0.35;

export function drawChart({ value, lang = 'en', shape }: ChartRequest, limits: Limits): Picture {
  const root = parseSvg(renderChart(readChartSpec(value, shape, limits), lang), limits);
  makePortable(root);
  return svgPicture(root, limits);
}

/** Leaves only what Word and LibreOffice draw as a browser does, and nothing that differs from run to run. */
function makePortable(element: SvgElement): void {
  const { attributes } = element;
  for (const [name, value] of attributes) {
    if (name === 'class' || name.startsWith('ecmeta_')) attributes.delete(name);
    else if (value === 'transparent') attributes.set(name, 'none');
    else if (name === 'id' || value.startsWith('url(#')) attributes.set(name, value.replace(/zr\d+-/, 'zr-'));
    else if (name === 'fill' || name === 'stroke')
      attributes.set(name, value.replace(/^rgb\(([^)]*)\)$/, roundChannels));
  }
  if (element.name === 'text') placeText(attributes);
  element.children = element.children.filter((child) => typeof child === 'string' || child.name !== 'style');
  for (const child of element.children) if (typeof child !== 'string') makePortable(child);
}

function roundChannels(_: string, channels: string): string {
  return `rgb(${channels.split(',').map((channel) => Math.round(Number(channel)))})`;
}

function placeText(attributes: Map<string, string>): void {
  const style = attributes.get('style') ?? '';
  const size = Number(/([\d.]+)px/.exec(style)?.[1] ?? 12);
  const shorthand = /^font:(.*?)[\d.]+px\s+([^;]+)/.exec(style);
  if (shorthand) {
    attributes.delete('style');
    attributes.set('font-size', String(size)).set('font-family', shorthand[2] ?? 'sans-serif');
    if (/bold|[6-9]00/.test(shorthand[1] ?? '')) attributes.set('font-weight', 'bold');
    if (/italic|oblique/.test(shorthand[1] ?? '')) attributes.set('font-style', 'italic');
  }
  if (attributes.delete('dominant-baseline')) {
    attributes.set('y', (Number(attributes.get('y') ?? 0) + size * BASELINE_DROP).toFixed(2));
  }
  // Without `paint-order`, a label's halo would be drawn over its letters.
  if (attributes.delete('paint-order')) attributes.delete('stroke');
}
