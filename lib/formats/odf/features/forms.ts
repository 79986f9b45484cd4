// A check box or an option button is ticked by a tag in its name or its reference value.
import { tagsIn } from '../../../compiler/plan.js';
import { escapeText } from '../../../markup/escape.js';
import { type Container, type Element, Text } from '../../../markup/tree.js';
import { ticked } from '../../features/forms.js';

const STATES: Readonly<Record<string, { attributes: string[]; yes: string; no: string }>> = {
  'form:checkbox': { attributes: ['form:state', 'form:current-state'], yes: 'checked', no: 'unchecked' },
  'form:radio': { attributes: ['form:selected', 'form:current-selected'], yes: 'true', no: 'false' },
};

const TEXTS = ['form:value', 'form:current-value'];

/** A text field has a default and a current text, and the author typed into one. Call it before tags are found. */
export function mirrorFields(part: Container): void {
  for (const field of part.findAll('form:text', 'form:textarea', 'form:combobox')) {
    const typed = TEXTS.map((name) => field.get(name) ?? '').filter((text) => /[{<]/.test(text));
    if (typed.length === 1) for (const name of TEXTS) field.set(name, typed[0] as string);
  }
}

/** Call it before the part is structured. */
export function claimForms(part: Container): void {
  for (const box of part.findAll(...Object.keys(STATES))) tick(box);
  for (const control of part.findAll('loext:content-control')) {
    // The editor would treat what the tag printed as the prompt, and select it all on a click.
    if (tagsIn(control).length > 0) control.unset('loext:showing-place-holder');
    fillControl(control);
  }
}

/** A tag in a content control's title or tag fills it. One in a check box's text ticks it too. */
function fillControl(control: Element): void {
  const isBox = control.get('loext:checkbox') === 'true';
  const labels = ['loext:alias', 'loext:tag'].flatMap((name) => control.attribute(name) ?? []).flatMap(tagsIn);
  const inside = control.children.flatMap(tagsIn);
  const tag = [...labels, ...(isBox ? inside : [])].find((each) => !each.silent);
  if (!tag || (!isBox && inside.length > 0) || control.get('loext:picture') === 'true') return;
  for (const twin of labels) if (twin !== tag && twin.site.tag === tag.site.tag) twin.remove();
  const texts: Text[] = [];
  for (const holder of [control, ...control.findAll('text:span')])
    texts.push(...holder.children.filter((child) => child instanceof Text));
  const holder = texts[0]?.parent ?? control;
  for (const node of [...texts, tag]) node.remove();
  holder.append(tag);
  if (!isBox) return;
  const sign = (state: string, usual: string): string => escapeText(control.get(`loext:${state}-state`) || usual);
  control.set('loext:checked', ticked(tag, 'true', 'false'));
  tag.after(ticked(tag, sign('checked', '☒'), sign('unchecked', '☐')));
}

function tick(box: Element): void {
  const holders = ['form:name', 'form:value'].flatMap((name) => box.attribute(name) ?? []);
  const holder = holders.find((each) => tagsIn(each).some((tag) => !tag.silent));
  const tag = holder && tagsIn(holder).find((each) => !each.silent);
  const state = STATES[box.name];
  if (!holder || !tag || !state) return;
  for (const attribute of state.attributes) box.set(attribute, ticked(tag, state.yes, state.no));
  // The tag stays inside the control, where it still marks its loop.
  const words = holder.children.filter((child) => child instanceof Text).map((child) => child.text);
  box.prepend(...tagsIn(holder));
  const id = box.get('xml:id') ?? box.get('form:id') ?? 'control';
  box.set(holder.name, words.join('').trim() || id);
}
