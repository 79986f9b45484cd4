import { partOf } from '../../../compiler/dialect.js';
import { tagsIn } from '../../../compiler/plan.js';
import { precedes } from '../../../compiler/shape.js';
import { Dynamic } from '../../../executor/binder.js';
import { type Container, type Element, type Node, Raw } from '../../../markup/tree.js';
import { flattenBlocks } from '../../../media/rich-text/flatten.js';
import { isInAttribute } from '../../attributes.js';
import { cutParagraph } from '../../features/paragraphs.js';
import { claimRichText, type RichTextTag } from '../../features/rich-text.js';
import { named } from '../../roles.js';
import { holdsRuns, isInChart, isParagraph } from '../elements.js';
import { surfaceOf } from '../features/surface.js';
import type { Floats } from '../pages/floats.js';
import { availableWidth, fontSizeAt } from '../styles/lengths.js';
import { type BindName, restyle, styleNameOf } from '../styles/references.js';
import { PARAGRAPH, type Properties, type Sheets, type StyleSheet } from '../styles/sheet.js';
import type { OdfTemplate } from '../template.js';
import { BlockWriter } from './blocks.js';
import { ensureRoleStyles } from './role-styles.js';
import type { Setting } from './setting.js';

const NO_PAGE_START: Properties = {
  [PARAGRAPH]: { 'fo:break-before': 'auto' },
  'style:style': { 'style:master-page-name': '' },
};
const STYLE = 'text:style-name';
const refusesTables = named('text:list-item text:list-header text:note-body draw:custom-shape');
const holdsBlocks = named('table:table-cell draw:text-box');
const isMark = (element: Element): boolean => /bookmark|mark-(?:start|end)$|annotation-end/.test(element.name);

export async function placeRichText(
  part: Container,
  template: OdfTemplate,
  sheets: Sheets,
  floats?: Floats,
): Promise<void> {
  // Elsewhere, as in an attribute or a field, the formatter prints plain words.
  const tags = tagsIn(part).filter(
    (tag) =>
      tag.call('html', 'markdown') &&
      !isInAttribute(tag) &&
      holdsRuns(tag.closest(() => true) as Element) &&
      !isInChart(tag) &&
      !tag.closest('text:index-body'),
  );
  const byParagraph = new Map<Element, RichTextTag[]>();
  for (const rich of await claimRichText(tags, template.compilation)) {
    const paragraph = rich.tag.closest(isParagraph) as Element;
    if (rich.isInline) rich.tag.after(writer(settingOf(rich, paragraph, template, sheets(paragraph), floats)));
    else byParagraph.set(paragraph, [...(byParagraph.get(paragraph) ?? []), rich]);
  }
  for (const [paragraph, each] of byParagraph) cutAround(paragraph, each, template, sheets(paragraph), floats);
}

function settingOf(
  rich: RichTextTag,
  paragraph: Element,
  template: OdfTemplate,
  sheet: StyleSheet,
  floats: Floats | undefined,
): Setting {
  const { tag } = rich;
  const surface = surfaceOf(tag, template, sheet);
  const holder = tag.closest((element) => refusesTables(element) || holdsBlocks(element));
  const outer = tag.closest((element) => holdsBlocks(element) || element.name === 'text:note-body') ?? partOf(tag);
  const inParagraph = (name: string): Element | undefined => {
    const found = tag.closest((element) => element.name === name || element === paragraph);
    return found === paragraph ? undefined : found;
  };
  return {
    rich,
    sheet: sheet.open(),
    surface,
    host: { name: paragraph.name, style: paragraph.get(STYLE), level: paragraph.get('text:outline-level') },
    bindStyles: [styleNameOf(paragraph, STYLE), styleNameOf(inParagraph('text:span'), STYLE)],
    linkStyle: sheet.commonName('text', 'Internet link'),
    isInLink: rich.isInline && inParagraph('text:a') !== undefined,
    framesTables: holder !== undefined && refusesTables(holder),
    listDepth: tag.ancestors().filter((each) => each.isWithin(outer) && (each as Element).name === 'text:list').length,
    floats: !rich.isInline && floats?.open(tag) ? floats : undefined,
    roles: surface === 'page' && !rich.isInline ? ensureRoleStyles(sheet, rich.options.get('headingtheme')) : {},
    fontSize: surface === 'shape' ? fontSizeAt(tag, sheet) : undefined,
    width: availableWidth(tag, template, sheet),
  };
}

/** Its child, if it has a paragraph, is written when the text is empty. */
function writer(setting: Setting): Dynamic {
  const { rich } = setting;
  return new Dynamic((binder, children) => {
    const [blocksOf, check, otherwise] = [rich.bind(binder), rich.bindLinks(binder), binder.nodes(children)];
    const styles = setting.bindStyles.map((bind) => bind(binder));
    return (run, out) => {
      const blocks = blocksOf(run);
      if (blocks.length === 0) return otherwise(run, out);
      const blockWriter = new BlockWriter(
        setting,
        run,
        out,
        check,
        styles.map((nameOf) => nameOf(run)),
      );
      out.visible++;
      if (rich.isInline) return blockWriter.inlines(flattenBlocks(blocks));
      blockWriter.write(blocks);
      // The cell or the list item around it now has the paragraph that it needs.
      out.need = 'met';
    };
  });
}

function cutAround(
  paragraph: Element,
  tags: readonly RichTextTag[],
  template: OdfTemplate,
  sheet: StyleSheet,
  floats: Floats | undefined,
): void {
  const settings = tags.map((rich) => settingOf(rich, paragraph, template, sheet, floats));
  const writers = settings.map((setting) => {
    const node = writer(setting);
    setting.rich.tag.after(node);
    return node;
  });

  const piece = (): Element => paragraph.cloneEmpty();
  const pieces = cutParagraph(paragraph, writers, { piece, survives: isMark });
  for (const node of writers) node.append(pieces.length === 0 && node === writers[0] ? piece() : new Raw(''));

  for (const each of pieces.slice(1)) each.unset('xml:id');
  // A page break belongs before the first of the paragraphs that this one has become.
  const style = paragraph.get(STYLE);
  const properties = sheet.properties('paragraph', style);
  const breakBefore = properties[PARAGRAPH]?.['fo:break-before'] ?? 'auto';
  const master = properties['style:style']?.['style:master-page-name'] ?? '';
  if (breakBefore === 'auto' && !master) return;
  const first = [...pieces, ...writers].reduce<Node>(
    (one, other) => (precedes(other, one) ? other : one),
    writers[0] as Node,
  );
  const start = {
    [PARAGRAPH]: { 'fo:break-before': breakBefore },
    'style:style': { 'style:master-page-name': master },
  };
  settings.forEach((setting, at) => {
    setting.pageStart = { usual: NO_PAGE_START, first: first === writers[at] ? start : undefined };
  });
  const continued: BindName = (binder) => {
    const nameOf = styleNameOf(paragraph, STYLE)(binder);
    return (run) => sheet.derive(run, 'paragraph', nameOf(run), NO_PAGE_START);
  };
  for (const each of pieces) if (each !== first) restyle(each, STYLE, continued);
}
