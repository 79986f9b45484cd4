// `:color` and `bindColor`. A colour is six hexadecimal digits, or `transparent`.
import { isEmpty } from '../../../formatters/values.js';
import type { Compilation } from '../../compiler/compilation.js';
import { literal, type Tag, tagsIn, When } from '../../compiler/plan.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Evaluate, Run } from '../../executor/run.js';
import { type Element, type Node, Raw } from '../../markup/tree.js';
import { COLOR_FORMATS, parseColor, WRONG_COLOR } from '../../media/colors.js';
import { suggestion } from '../../problems/nearest.js';
import { takePlacing } from './formatters.js';

/** Where they overlap, an earlier one wins. */
const SCOPES = ['part', 'p', 'shape', 'cell', 'row'] as const;
const TYPES = ['text', 'highlight', 'background', 'border'] as const;
const SCOPE_NAMES = { part: 'run of text', p: 'paragraph', shape: 'shape', cell: 'table cell', row: 'table row' };

export type ColorScope = (typeof SCOPES)[number];
export type ColorType = (typeof TYPES)[number];

export interface ColorTag {
  tag: Tag;
  scope: ColorScope;
  type: ColorType;
}

/** The tags that colour one property of one element, strongest first. */
export interface Paint {
  element: Element;
  type: ColorType;
  tags: Tag[];
}

/**
 * Takes the `:color` tags of a structured part. `elementsOf` gives the elements that hold a tag's colour in this
 * format, such as all the runs of its row, or undefined if the tag stands in no such scope.
 */
export function claimColors(
  part: Node,
  compilation: Compilation,
  elementsOf: (color: ColorTag) => Element[] | undefined,
): Paint[] {
  const colors = tagsIn(part).flatMap((tag) => readColorTag(tag, compilation) ?? []);
  // Within a scope, a later tag wins, as does one in a table inside the table.
  colors
    .reverse()
    .sort((one, other) => SCOPES.indexOf(one.scope) - SCOPES.indexOf(other.scope) || depth(other) - depth(one));
  const paints = new Map(TYPES.map((type) => [type, new Map<Element, Paint>()]));
  for (const color of colors) {
    const { tag, scope, type } = color;
    const elements = elementsOf(color);
    if (!elements)
      compilation.warn(
        tag.site,
        'no-target',
        `this stands in no ${SCOPE_NAMES[scope]}, so it does nothing. Move it into one.`,
      );
    const byElement = paints.get(type) as Map<Element, Paint>;
    for (const element of elements ?? []) {
      if (!byElement.has(element)) byElement.set(element, { element, type, tags: [] });
      byElement.get(element)?.tags.push(tag);
    }
  }
  return [...paints.values()].flatMap((byElement) => [...byElement.values()]);
}

const depth = ({ tag }: ColorTag): number => tag.ancestors().filter((each) => 'name' in each).length;

function readColorTag(tag: Tag, compilation: Compilation): ColorTag | undefined {
  const call = takePlacing(tag, compilation, 'color');
  if (!call) return undefined;
  tag.silent = true;
  tag.example = '#1F4E79';
  const choose = <T extends string>(index: number, choices: readonly T[], usual: T): T | undefined => {
    const written = literal(call, index)?.toLowerCase() || usual;
    const choice = choices.find((each) => each === written);
    const hint = suggestion(written, choices) || ` Write one of ${choices.join(', ')}.`;
    if (!choice) compilation.error(tag.site, 'bad-argument', `color does not know "${written}".${hint}`);
    return choice;
  };
  const [scope, type] = [choose(0, SCOPES, 'p'), choose(1, TYPES, 'text')];
  return scope && type && { tag, scope, type };
}

/**
 * Takes the `bindColor` tags out of the parts. Call it before they are structured: such a tag may stand anywhere,
 * and reads the loops around each place that has its colour. Returns them by that colour, and those that
 * give it as a name also by that name in lower case.
 */
export function claimColorBindings(parts: readonly Node[], compilation: Compilation): Map<string, Tag> {
  const bindings = new Map<string, Tag>();
  for (const tag of parts.flatMap(tagsIn)) {
    if (tag.binding?.name !== 'bindColor') continue;
    tag.remove();
    const [color, format] = [parseColor(literal(tag.binding, 0)), literal(tag.binding, 1)?.toLowerCase() ?? 'hexa'];
    if (color === undefined) {
      compilation.warn(
        tag.site,
        'bad-argument',
        'this does nothing. Name the colour to replace, as in bindColor(FF0000, #hexa).',
      );
    } else {
      const written = (literal(tag.binding, 0) as string).toLowerCase();
      const isName = !/^#?[\da-f]{3,8}$/.test(written);
      if (isName) bindings.set(written, tag);
      if (!isName || !bindings.has(color)) bindings.set(color, tag);
    }
    if (!COLOR_FORMATS.includes(format)) {
      compilation.warn(tag.site, 'bad-argument', `the format must be one of ${COLOR_FORMATS.join(', ')}.`);
    }
  }
  return bindings;
}

/** The colour of the first of the tags that gives one. A tag gives none if it is empty, hidden, or its test failed. */
export function bindColors(binder: Binder, tags: readonly Tag[]): Evaluate<string | undefined> {
  const colors = tags.map((tag): Evaluate<string | undefined> => {
    const blocks = tag.ancestors().filter((each): each is When => each instanceof When && each.cause === 'block');
    const shown = blocks.map((block) => binder.condition(block.condition));
    const value = binder.value(tag);
    return (run) => {
      if (!shown.every((isShown) => isShown(run))) return undefined;
      const given = value(run);
      if (isEmpty(given) || (run.context.isConditionTrue === false && !run.context.stopPropagation)) return undefined;
      return parseColor(given) ?? wrongColor(run, tag, given);
    };
  });
  return (run) => {
    for (const color of colors) {
      const found = color(run);
      if (found !== undefined) return found;
    }
    return undefined;
  };
}

function wrongColor(run: Run, tag: Tag, given: unknown): string {
  const what = typeof given === 'object' ? 'this object' : `"${String(given).slice(0, 40)}"`;
  run.warn(tag.site, 'color-invalid', `${what} is no colour, so grey is used. Give one such as #1F4E79.`);
  return WRONG_COLOR;
}

/** A node that writes the markup for the tags' colour, or `otherwise` when they give none. */
export function colored(tags: readonly Tag[], write: (color: string) => string, otherwise: Node[] = []): Dynamic {
  return new Dynamic(
    (binder, children) => {
      const [colorOf, original] = [bindColors(binder, tags), binder.nodes(children)];
      return (run, out) => {
        const color = colorOf(run);
        if (color === undefined) original(run, out);
        else out.write(write(color));
      };
    },
    // A node with no children would count as something visible.
    otherwise.length > 0 ? otherwise : [new Raw('')],
  );
}
