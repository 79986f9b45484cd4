// `:html` and `:markdown` in a cell. A cell holds runs and line breaks, so each block becomes a line.
import type { Compilation } from '../../compiler/compilation.js';
import { tagsIn } from '../../compiler/plan.js';
import { computed } from '../../executor/binder.js';
import { escapeAttribute } from '../../markup/escape.js';
import { type Element, serialize } from '../../markup/tree.js';
import { flattenBlocks } from '../../media/rich-text/flatten.js';
import type { Inline, TextStyle } from '../../media/rich-text/model.js';
import { claimRichText } from '../features/rich-text.js';
import { around, Cell, type Sheet } from '../sheets/grid.js';
import type { Looks } from './looks.js';
import { escapeCellText, intoRuns } from './strings.js';
import { argb, FONT_ORDER, type Styles } from './styles.js';

const LINK_COLOR = '0563C1';
const TEXT = '<t xml:space="preserve">';

export async function placeRichText(
  sheet: Sheet,
  compilation: Compilation,
  styles: Styles,
  looks: Looks,
): Promise<void> {
  const inCells = tagsIn(sheet).filter((tag) => tag.closest('is'));
  for (const rich of await claimRichText(inCells, compilation)) {
    const { tag } = rich;
    const cell = around(tag, Cell) as Cell;
    intoRuns(tag.closest('is') as Element);
    if (!rich.isInline) looks.wrapping.add(cell);
    const own = tag.closest('r')?.element('rPr');
    const font = (own ?? styles.runProperties(Number(cell.get('s') ?? 0))).elements();
    const base = new Map(font.map((each) => [each.name, serialize(each)]));
    const resume = `<r>${own ? `<rPr>${[...base.values()].join('')}</rPr>` : ''}${TEXT}`;
    const runs = computed((binder) => {
      const blocks = rich.bind(binder);
      return (run) =>
        `</t></r>${flattenBlocks(blocks(run))
          .map((inline) => runOf(inline, base))
          .join('')}${resume}`;
    });
    tag.after(runs);
  }
}

function runOf(inline: Inline, base: ReadonlyMap<string, string>): string {
  const text = inline.kind === 'text' ? inline.text : inline.kind === 'break' ? '\n' : inline.alt;
  const own = inline.kind === 'text' ? propertiesOf(inline.style) : {};
  const properties = FONT_ORDER.map((name) => own[name] ?? base.get(name) ?? '').join('');
  return `<r><rPr>${properties}</rPr>${TEXT}${escapeCellText(text)}</t></r>`;
}

function propertiesOf(style: TextStyle): Record<string, string | undefined> {
  const flag = (name: string, isOn: boolean | undefined): string | undefined =>
    isOn === undefined ? undefined : isOn ? `<${name}/>` : '';
  const color = style.color ?? (style.link === undefined ? undefined : LINK_COLOR);
  const family = style.code ? 'Courier New' : style.fontFamily?.slice(0, 31);
  return {
    b: flag('b', style.bold),
    i: flag('i', style.italic),
    strike: flag('strike', style.strike),
    u: flag('u', style.underline ?? (style.link === undefined ? undefined : true)),
    vertAlign: style.script && `<vertAlign val="${style.script}script"/>`,
    sz: style.fontSize ? `<sz val="${Math.min(409, Math.max(1, Math.round(style.fontSize * 2) / 2))}"/>` : undefined,
    color: color && `<color rgb="${argb(color)}"/>`,
    rFont: family && `<rFont val="${escapeAttribute(family)}"/>`,
    // The theme's font would win over the one that is named.
    scheme: family && '',
  };
}
