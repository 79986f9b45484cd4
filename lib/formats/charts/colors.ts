// Colours for the series and points that a loop adds.
import { wrapNode } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import type { Evaluate } from '../../executor/run.js';
import type { Element } from '../../markup/tree.js';

export const ACCENTS = [1, 2, 3, 4, 5, 6].map((number) => `accent${number}`);
/** As Office varies the six colours from the seventh on. */
const SHADES = ['', '<a:lumMod val="60000"/>', '<a:lumMod val="60000"/><a:lumOff val="40000"/>'];

/** The theme's colours in turn, leaving out those that are taken. */
export function themeColor(turn: number, taken: readonly (string | undefined)[] = []): string {
  const rounds = [ACCENTS.filter((accent) => !taken.includes(accent)), ACCENTS, ACCENTS];
  const palette = rounds.flatMap((accents, round) =>
    accents.map((accent) => `<a:schemeClr val="${accent}">${SHADES[round]}</a:schemeClr>`),
  );
  return palette[turn % palette.length] as string;
}

/** The elements that give a series or a point, and its markers, the colour of its fill, or else of its line. */
export function colorsOf(drawn: Element): Element[] {
  const looks = [drawn.element('c:spPr'), drawn.element('c:marker')?.element('c:spPr')];
  const colors = looks.flatMap((look) => look?.findAll('a:schemeClr', 'a:srgbClr') ?? []);
  return colors.filter((color) => color.get('val') === colors[0]?.get('val'));
}

/** Where `fresh` gives none, the template's colour stays. */
export function recolor(drawn: Element, fresh: Evaluate<string | undefined>): void {
  for (const color of colorsOf(drawn)) {
    const choice = new Dynamic((binder, children) => {
      const original = binder.nodes(children);
      return (run, out) => {
        const markup = fresh(run);
        if (markup === undefined) original(run, out);
        else out.write(markup);
      };
    });
    wrapNode(color, choice);
  }
}
