// A content control may not hold more than its kind allows, nor undo what a tag prints.
import { Cut, Repeat, tagsIn, When } from '../../compiler/plan.js';
import type { Container, Element } from '../../markup/tree.js';
import { named } from '../roles.js';

/** A control of these kinds holds the text of one paragraph. One with no kind holds anything. */
const holdsOnlyText = named('w:text w:comboBox w:dropDownList w:date');
const isRowOrCell = named('w:tr w:tc');
const MORE_THAN_TEXT = ['html', 'markdown', 'picture', 'barcode', 'chart'];

/** Word would put the bound value, or the prompt's style, back over what a tag printed. */
export function releaseControls(part: Container): void {
  for (const control of part.findAll('w:sdt')) {
    if (tagsIn(control).length === 0) continue;
    for (const each of control.element('w:sdtPr')?.findAll('w:dataBinding', 'w15:dataBinding', 'w:showingPlcHdr') ?? [])
      each.remove();
  }
}

/** Call it once the part is structured, and before its features are placed. */
export function fitControls(part: Container): void {
  for (const control of part.findAll('w:sdt').reverse()) {
    const [properties, content] = [control.element('w:sdtPr'), control.element('w:sdtContent')];
    if (!content) continue;
    const varies = content.children.some(
      (child) => child instanceof Repeat || child instanceof When || child instanceof Cut,
    );
    // A control around a row or a cell holds exactly one.
    if (varies && content.elements().some(isRowOrCell) && tagsIn(control).length === tagsIn(content).length) {
      control.replaceWith(...content.setChildren([]));
    } else if ((varies && content.element('w:p')) || holdsMoreThanText(content)) {
      for (const kind of properties?.elements().filter(holdsOnlyText) ?? []) kind.remove();
    }
  }
}

const holdsMoreThanText = (content: Element): boolean => tagsIn(content).some((tag) => tag.call(...MORE_THAN_TEXT));
