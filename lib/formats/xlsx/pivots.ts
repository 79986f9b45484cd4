// A pivot table keeps a copy of its source. It gets the new range, and is told to read it again when it is opened.
import { kindOf } from '../../archive/relationships.js';
import type { Run } from '../../executor/run.js';
import { type Container, type Element, serialize } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { type Area, areaName, readArea } from '../sheets/address.js';
import { bindArea, isEmpty } from '../sheets/areas.js';
import type { Book, SheetPlan } from '../sheets/book.js';
import type { Cursor, PrintedSheet } from '../sheets/cursor.js';
import { readTree } from './strings.js';
import type { Worksheet } from './worksheet.js';

type Rewrite = (run: Run, cursor: Cursor) => void;

export function bindPivots(template: OoxmlPackage, book: Book, worksheets: readonly Worksheet[]): Rewrite[] {
  const sources = template.related(template.main, 'pivotCacheDefinition').map((name) => {
    const tree = readTree(template, name);
    tree.elements()[0]?.set('refreshOnLoad', '1');
    const source = tree.find('worksheetSource');
    const plan = source?.attribute('r:id') ? undefined : book.named(source?.get('sheet') ?? '');
    return rewriting(name, tree, 'worksheetSource', plan, (element, area, printed) => {
      // A source needs one row below its headings.
      element.set('ref', areaName({ ...area, bottom: Math.max(area.bottom, area.top + 1) }));
      element.set('sheet', printed.name);
    });
  });
  const places = worksheets.flatMap(({ sheet, relationship }) =>
    template
      .relationships(relationship?.target ?? '')
      .filter((each) => kindOf(each) === 'pivotTable' && !book.planOf(sheet).isStill)
      .map(({ target }) =>
        rewriting(target, readTree(template, target), 'location', book.planOf(sheet), (element, area) =>
          element.set('ref', areaName(area)),
        ),
      ),
  );
  return [...sources, ...places];
}

function rewriting(
  name: string,
  tree: Container,
  holder: string,
  plan: SheetPlan | undefined,
  change: (element: Element, area: Area, printed: PrintedSheet) => void,
): Rewrite {
  const area = readArea(tree.find(holder)?.get('ref'));
  const place = plan && area && bindArea(plan.hostAt(), area);
  return (run, cursor) => {
    const copy = tree.clone();
    const [printed] = cursor.copiesOf(plan);
    const moved = printed && place?.(printed);
    if (moved && !isEmpty(moved)) change(copy.find(holder) as Element, moved, printed);
    PackageOutput.of(run).open(name).write(serialize(copy));
  };
}
