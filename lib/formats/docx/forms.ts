// Content controls and the older form fields. They stay controls, so the result can still be filled in.
import { type Tag, tagsIn } from '../../compiler/plan.js';
import { escapeText } from '../../markup/escape.js';
import { type Container, Element, type Node, Text } from '../../markup/tree.js';
import { ticked } from '../features/forms.js';
import { ensureChild } from '../ooxml/order.js';

const printingTag = (holders: readonly (Node | undefined)[]): Tag | undefined =>
  holders.flatMap((holder) => (holder ? tagsIn(holder) : [])).find((tag) => !tag.silent);

const labelsOf = (control: Element): Element[] =>
  control
    .element('w:sdtPr')
    ?.elements()
    .filter(({ name }) => name === 'w:alias' || name === 'w:tag') ?? [];

/** Word copies a control's title to its tag, so the same tag may stand in both. */
function silenceLabels(control: Element, tag: Tag): void {
  for (const twin of labelsOf(control).flatMap(tagsIn)) if (twin.site.tag === tag.site.tag) twin.silent = true;
}

/** A tag in a text control's title or tag fills the control. Call it before the part is structured. */
export function openControls(part: Container): void {
  for (const control of part.findAll('w:sdt')) {
    const content = control.element('w:sdtContent');
    if (!content || control.element('w:sdtPr')?.element('w14:checkbox') || tagsIn(control).length === 0) continue;
    if (control.element('w:sdtPr')?.element('w:showingPlcHdr')) {
      for (const style of content.findAll('w:rStyle')) style.remove();
    }
    const tag = printingTag(labelsOf(control));
    const [first, ...others] = content.findAll('w:t');
    if (!tag || !first || tagsIn(content).length > 0 || content.find('w:tbl', 'w:sdt')) continue;
    silenceLabels(control, tag);
    tag.remove();
    tag.silent = false;
    first.setChildren([tag]);
    for (const other of others) other.setChildren([]);
  }
}

export function placeForms(part: Container): void {
  for (const box of part.findAll('w14:checkbox', 'w:checkBox')) {
    if (box.name === 'w14:checkbox') tickControl(box);
    else tickField(box);
  }
}

function tickControl(box: Element): void {
  const control = box.closest('w:sdt');
  const content = control?.element('w:sdtContent');
  const tag = control && printingTag([...labelsOf(control), content]);
  if (!control || !tag) return;
  silenceLabels(control, tag);
  ensureChild(box, 'w14:checked').set('w14:val', ticked(tag, '1', '0'));
  const sign = (state: string, usual: string): string => {
    const code = Number.parseInt(box.element(state)?.get('w14:val') ?? '', 16);
    return code > 0 && code <= 0xffff ? escapeText(String.fromCharCode(code)) : usual;
  };
  const [first, ...others] = content?.findAll('w:t', 'w:sym') ?? [];
  for (const text of [first, ...others]) text?.setChildren(text.children.filter((child) => !(child instanceof Text)));
  const shown = new Element('w:t', {}, [ticked(tag, sign('w14:checkedState', '☒'), sign('w14:uncheckedState', '☐'))]);
  for (const child of first?.setChildren([]) ?? []) shown.append(child);
  first?.replaceWith(shown);
}

/** The tag is in the field's help text, the only text that such a box has. */
function tickField(box: Element): void {
  const tag = printingTag([box.closest('w:ffData')]);
  if (!tag) return;
  ensureChild(box, 'w:default', ['w:size', 'w:sizeAuto', 'w:default']).set('w:val', ticked(tag, '1', '0'));
  box.element('w:checked')?.remove();
}
