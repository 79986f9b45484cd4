// The links of a sheet's cells.
import type { Compilation } from '../../compiler/compilation.js';
import type { Part } from '../../compiler/dialect.js';
import { tagsIn } from '../../compiler/plan.js';
import type { Output } from '../../executor/output.js';
import type { Run } from '../../executor/run.js';
import type { Element } from '../../markup/tree.js';
import { openLinks } from '../ooxml/links.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { areaName, LAST_COLUMN, LAST_ROW, readArea } from '../sheets/address.js';
import { type Book, hostOf } from '../sheets/book.js';
import { following, followingText } from '../sheets/cursor.js';
import type { Sheet } from '../sheets/grid.js';
import { Attachment, pieceOf } from './attachments.js';
import { sheetFile, watchPiece } from './files.js';
import { followAttributes } from './formulas.js';
import { cutTexts } from './lengths.js';
import { MAY_HOLD_TAG } from './strings.js';
import { EXCEL } from './syntax.js';

/** Excel repairs a sheet that has more. */
const MOST_LINKS = 65_530;

const written = (): { out?: Output; count: number } => ({ count: 0 });

export class Links {
  private readonly links: { element: Element; close(compilation: Compilation): void; settle(): void }[] = [];

  constructor(template: OoxmlPackage, part: string, sheet: Sheet, root: Element) {
    const list = root.element('hyperlinks');
    for (const element of list?.elements('hyperlink') ?? []) {
      const area = readArea(element.get('ref'));
      if (!area) continue;
      const reference = following(() => (_, out, { row, column }) => {
        const [bottom, right] = [
          Math.min(LAST_ROW, row + area.bottom - area.top),
          Math.min(LAST_COLUMN, column + area.right - area.left),
        ];
        out.write(areaName({ top: row, left: column, bottom, right }));
      });
      element.set('ref', reference);
      element.unset('xr:uid');
      // LibreOffice shows this in place of the cell's own text.
      element.unset('display');
      for (const { name, value } of list?.attributes ?? []) if (name.startsWith('xmlns')) element.set(name, value);
      const piece = pieceOf(sheet, part, [element]);
      this.links.push({ element, settle: watchPiece(template, piece), close: openLinks(template, piece) });
      sheet.cellAt(area.top, area.left).append(attachmentOf(piece));
    }
    list?.replaceWith(
      following(() => (run, out) => {
        const state = run.state(written);
        if (state.out) out.write(`<hyperlinks>${state.out.text()}</hyperlinks>`);
        Object.assign(state, { out: undefined, count: 0 });
      }),
    );
  }

  /** A link into the workbook names its target as a formula does, and a sheet's name may hold tags. */
  hideSheetNames(titles: readonly string[]): void {
    for (const { element } of this.links) {
      const location = element.get('location') ?? '';
      const namesSheet = titles.some((title) => MAY_HOLD_TAG.test(title) && location.includes(title));
      // `settle` writes it anew from the template's value.
      if (namesSheet)
        element.set(
          'location',
          followingText(() => ''),
        );
    }
  }

  settle(compilation: Compilation, book: Book): void {
    for (const { element, close, settle } of this.links) {
      close(compilation);
      settle();
      cutTexts(element);
      const location = element.attribute('location');
      if (!location || tagsIn(location).length > 0) continue;
      followAttributes(element, ['location'], { book, host: hostOf(book, element), syntax: EXCEL });
    }
  }
}

function attachmentOf(piece: Part): Attachment {
  return new Attachment((binder) => {
    const step = binder.nodes(piece.children);
    return (run: Run) => {
      const state = run.state(written);
      if (++state.count > MOST_LINKS) {
        const message = 'A sheet holds 65,530 links, so the others were left out. Use the HYPERLINK function for more.';
        return run.warn(undefined, 'limit-exceeded', message);
      }
      // It has the sheet's name so that relationships go there, and is held so that it stays text.
      state.out ??= Object.assign(run.output(sheetFile(run)), { holds: 1 });
      step(run, state.out);
    };
  }, piece);
}
