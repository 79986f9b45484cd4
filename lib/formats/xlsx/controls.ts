// Form controls and embedded objects move with their first cell, and are never copied by a loop. Each is stored up to
// four times: in the sheet, in a part with its properties, in the drawing, and in VML.
import { Part } from '../../compiler/dialect.js';
import { escapeText } from '../../markup/escape.js';
import type { Element } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { cellArea, LAST_COLUMN, LAST_ROW } from '../sheets/address.js';
import { bindArea } from '../sheets/areas.js';
import type { SheetPlan } from '../sheets/book.js';
import { following, followingText } from '../sheets/cursor.js';
import type { FormulaSetting } from '../sheets/formulas.js';
import { anchored, areaUnder, followCells, movedTo } from './anchors.js';
import { xlsxDialect } from './dialect.js';
import { relationshipsOf, SideFile, takeOver } from './files.js';
import { followAttributes, followedFormula } from './formulas.js';
import { anchorOf, childOf, localName, movedAnchor, type Vml } from './vml.js';

const LINKS = ['linkedCell', 'listFillRange', 'fmlaLink', 'fmlaRange', 'fmlaGroup', 'fmlaTxbx'];

export function followControls(
  template: OoxmlPackage,
  part: string,
  root: Element,
  vml: Vml | undefined,
  setting: FormulaSetting,
): void {
  const plan = setting.host.plan as SheetPlan;
  for (const anchor of root.findAll('anchor')) followAnchor(anchor, plan);
  for (const properties of root.findAll('controlPr')) followAttributes(properties, LINKS, setting);
  for (const shape of vml?.controls ?? []) followShape(shape, setting);
  for (const relationship of relationshipsOf(template, part, 'ctrlProp')) {
    const tree = new Part(relationship.target, '', xlsxDialect, template.archive.xml(relationship.target).children);
    for (const properties of tree.elements()) followAttributes(properties, LINKS, setting);
    takeOver(template, part, [relationship]);
    const file = new SideFile(relationship, ['', '']);
    root.append(
      following((binder) => {
        const step = binder.nodes(tree.children);
        return (run) => {
          step(run, file.open(run));
          file.close(run);
        };
      }),
    );
  }
}

function followAnchor(anchor: Element, plan: SheetPlan): void {
  const area = areaUnder(anchor, plan.sheet);
  if (!area) return;
  const place = bindArea(plan.hostAt(), cellArea(area.top, area.left));
  followCells(anchor, area);
  anchor.prepend(
    following(() => (run, _, { sheet }) => {
      run.state(anchored).area = movedTo(area, place(sheet).top, place(sheet).left);
    }),
  );
}

function followShape(shape: Element, setting: FormulaSetting): void {
  const [data, anchor] = [childOf(shape, 'ClientData'), anchorOf(shape)];
  const lineAt = (at: number, last: number): number => Math.max(1, Math.min(last, (anchor[at] ?? 0) + 1));
  const [top, left] = [lineAt(2, LAST_ROW), lineAt(0, LAST_COLUMN)];
  const place = bindArea(setting.host, cellArea(top, left));
  childOf(data, 'Anchor')?.setChildren([
    followingText(({ sheet }) => movedAnchor(anchor, place(sheet).top - top, place(sheet).left - left)),
  ]);
  for (const link of data?.elements() ?? []) {
    if (/^Fmla(?:Link|Range|Group|Txbx|Pict)$/.test(localName(link)))
      link.setChildren([followedFormula(link.text, setting, escapeText)]);
  }
}
