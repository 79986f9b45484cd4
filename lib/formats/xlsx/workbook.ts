// The main part: the list of sheets, the defined names, and what says when to calculate.
import { posix } from 'node:path';
import { deflate } from '../../archive/entry.js';
import { XML_DECLARATION } from '../../archive/relationships.js';
import type { Binder } from '../../executor/binder.js';
import type { Run, Step } from '../../executor/run.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import type { Container, Element } from '../../markup/tree.js';
import { PlatenError } from '../../problems/problem.js';
import { relationshipType } from '../ooxml/links.js';
import { ensureChild } from '../ooxml/order.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { type Book, NO_HOST, type SheetPlan } from '../sheets/book.js';
import { type Cursor, following, followingText, type Write } from '../sheets/cursor.js';
import { type Formula, withOffsets } from '../sheets/formula.js';
import { always, bindFormula, repeatedSheetsOf } from '../sheets/formulas.js';
import { attributesBut } from '../sheets/grid.js';
import { bindSheets } from '../sheets/write.js';
import type { CellSetting } from './cells.js';
import { xlsxDialect } from './dialect.js';
import { freeName, relationshipsOf, takeOver } from './files.js';
import { escapeCellText, type SharedStrings } from './strings.js';
import { EXCEL } from './syntax.js';
import { activeIndex, chooseActive, isHidden } from './tabs.js';
import { Worksheet } from './worksheet.js';

const ORDER = 'sheets functionGroups externalReferences definedNames calcPr'.split(' ');
const WORKSHEET = 'application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml';

export class Workbook {
  readonly worksheets: Worksheet[];
  readonly is1904: boolean;
  private readonly tree: Container;
  private readonly root: Element;
  private readonly list: Element;
  private readonly highestId: number;
  /** The `sheet` elements of one render. */
  private readonly entries = (): { markup: string[]; used: Set<Worksheet> } => ({ markup: [], used: new Set() });

  constructor(
    private readonly template: OoxmlPackage,
    strings: SharedStrings,
  ) {
    this.tree = template.read(template.main, 'workbook', xlsxDialect);
    const root = this.tree.elements()[0];
    const list = root?.element('sheets');
    if (!root || !list?.element('sheet')) {
      throw new PlatenError({
        code: 'damaged-file',
        message: 'The file is damaged: it has no sheets. Save it again from its editor.',
      });
    }
    [this.root, this.list] = [root, list];
    this.is1904 = /^(?:1|true)$/.test(root.element('workbookPr')?.get('date1904') ?? '');
    this.worksheets = list.elements('sheet').map((entry, at) => {
      const relationship = template.relationship(template.main, entry.get('r:id') ?? '');
      return new Worksheet(template, entry, at + 1, relationship, strings);
    });
    this.highestId = this.worksheets.reduce((top, { sheet }) => Math.max(top, Number(sheet.get('sheetId')) || 0), 0);
    // The chain lists each cell with a formula. Excel builds a new one if there is none.
    takeOver(template, template.main, relationshipsOf(template, template.main, 'calcChain'));
    ensureChild(root, 'calcPr', ORDER).set('fullCalcOnLoad', '1');
  }

  /** The step writes all sheets and then the main part. The layout must be done. */
  bind(binder: Binder, setting: CellSetting, read: (text: string) => Formula): (run: Run, cursor: Cursor) => void {
    const { template, root } = this;
    const { book } = setting;
    const [view] = root.findAll('workbookView');
    const active = Number(view?.get('activeTab') ?? 0) + 1;
    if (!book.tabs.isStill) {
      takeOver(
        template,
        template.main,
        this.worksheets.flatMap(({ relationship }) => relationship ?? []),
      );
      for (const each of root.findAll('workbookView')) {
        each.set(
          'activeTab',
          followingText((_, run) => String(activeIndex(run))),
        );
        each.unset('firstSheet');
      }
      root.element('customWorkbookViews')?.remove();
    }
    const sheets = bindSheets(book, binder, ({ sheet }, inside) =>
      this.bindSheet(this.worksheets[sheet.from - 1] as Worksheet, inside, setting),
    );
    this.list.setChildren([followingText((_, run) => run.state(this.entries).markup.join('') || this.blankSheet(run))]);
    this.followNames(book, read);
    const main: Step = binder.nodes(this.tree.children);
    return (run, cursor) => {
      chooseActive(run, cursor, active);
      sheets(run, run.output(), cursor);
      main(run, PackageOutput.of(run).open(template.main));
    };
  }

  private bindSheet(worksheet: Worksheet, binder: Binder, setting: CellSetting): Write {
    const { sheet, relationship } = worksheet;
    const write = worksheet.bind(binder, setting);
    const [own, state] = [
      attributesBut(sheet, 'name', 'state'),
      ` state="${escapeAttribute(sheet.get('state') ?? '')}"`,
    ];
    const shared = attributesBut(sheet, 'name', 'state', 'sheetId', 'r:id');
    return (run, _, cursor) => {
      const [output, { markup, used }] = [PackageOutput.of(run), run.state(this.entries)];
      const part = write(run, cursor);
      let rest = own;
      if (relationship && used.has(worksheet)) {
        rest = `${shared} sheetId="${this.highestId + markup.length}" r:id="${output.relate(this.template.main, relationship.type, part)}"`;
      } else if (relationship && !setting.book.tabs.isStill) output.keep(this.template.main, relationship);
      used.add(worksheet);
      const hides = isHidden(cursor.sheet) && cursor.sheet.index !== activeIndex(run);
      markup.push(
        `<sheet name="${escapeCellText(cursor.sheet.name).replaceAll('"', '&quot;')}"${rest}${hides ? state : ''}/>`,
      );
    };
  }

  /** A workbook must have a sheet, even if the data leaves none. */
  private blankSheet(run: Run): string {
    const { template } = this;
    const output = PackageOutput.of(run);
    const [type, name] = [
      relationshipType(template, 'worksheet'),
      freeName(run, posix.join(template.main, '../worksheets/sheet1.xml')),
    ];
    output.put(
      name,
      deflate(`${XML_DECLARATION}<worksheet xmlns="${this.root.get('xmlns')}"><sheetData/></worksheet>`),
      WORKSHEET,
    );
    const declaration = `xmlns:r="${type.replace(/\/worksheet$/, '')}"`;
    return `<sheet ${declaration} name="Sheet1" sheetId="1" r:id="${output.relate(template.main, type, name)}"/>`;
  }

  /** A name that belongs to one sheet, such as its print area, is written for each copy of it. */
  private followNames(book: Book, read: (text: string) => Formula): void {
    const list = this.root.element('definedNames');
    const elements = list?.elements('definedName') ?? [];
    const planOf = (element: Element): SheetPlan | undefined => book.plans[Number(element.get('localSheetId'))];
    const names = elements.flatMap((element) => {
      // Excel reads its own names, such as the print area, as if they had every `$`.
      const formula = element.get('name')?.startsWith('_xlnm.') ? read(element.text) : withOffsets(read(element.text));
      const isShadowed = (plan: SheetPlan): boolean =>
        elements.some((each) => planOf(each) === plan && each.get('name') === element.get('name'));
      const copied = planOf(element) ? [] : repeatedSheetsOf(formula, book).filter((plan) => !isShadowed(plan));
      return [planOf(element), ...copied].map((plan) => ({
        plan,
        text: always(bindFormula(formula, { book, host: plan?.hostAt() ?? NO_HOST, syntax: EXCEL })),
        attributes: attributesBut(element, 'localSheetId'),
      }));
    });
    const printed = following(() => (run, out, cursor) => {
      const markup = names.flatMap(({ plan, text, attributes }) => {
        if (!plan)
          return cursor.sheets.length > 0
            ? `<definedName${attributes}>${escapeText(text(run, cursor))}</definedName>`
            : [];
        return cursor.copiesOf(plan).map((sheet) => {
          cursor.sheet = sheet;
          return `<definedName${attributes} localSheetId="${sheet.index}">${escapeText(text(run, cursor))}</definedName>`;
        });
      });
      if (markup.length > 0) out.write(`<definedNames>${markup.join('')}</definedNames>`);
    });
    list?.replaceWith(printed);
  }
}
