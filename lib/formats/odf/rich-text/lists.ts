import type { Run } from '../../../executor/run.js';
import type { ListMarker } from '../../../media/rich-text/model.js';
import type { Setting } from './setting.js';

const FORMATS = { decimal: '1', 'lower-alpha': 'a', 'upper-alpha': 'A', 'lower-roman': 'i', 'upper-roman': 'I' };
const BULLETS = '•◦▪';
const LEVELS = 10;
const INDENT = 0.7;

/** The template's own list style, or else one that has this marker on every level. */
export function listStyle({ sheet, roles }: Setting, run: Run, marker: ListMarker): string {
  return (
    roles[marker] ??
    sheet.add(run, `list ${marker}`, (name) => {
      const levels = Array.from({ length: LEVELS }, (_, depth) => levelStyle(marker, depth));
      return `<text:list-style style:name="${name}">${levels.join('')}</text:list-style>`;
    })
  );
}

function levelStyle(marker: ListMarker, depth: number): string {
  const [element, label] =
    marker === 'bullet'
      ? ['text:list-level-style-bullet', `text:bullet-char="${BULLETS[depth % BULLETS.length]}"`]
      : ['text:list-level-style-number', `style:num-suffix="." style:num-format="${FORMATS[marker]}"`];
  const indent = `text:space-before="${(depth * INDENT + 0.3).toFixed(1)}cm" text:min-label-width="${INDENT}cm"`;
  // On a slide, a label with no size of its own is half as large as its text.
  const size = '<style:text-properties fo:font-size="100%"/>';
  return `<${element} text:level="${depth + 1}" ${label}><style:list-level-properties ${indent}/>${size}</${element}>`;
}
