// The pass that runs before anything is written: it walks the loops and conditions, and notes where each line goes.
import { type Repeat, tagsIn } from '../../compiler/plan.js';
import type { Site } from '../../compiler/site.js';
import type { Binder } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { decodeXml } from '../../markup/escape.js';
import { LAST_COLUMN, LAST_ROW } from './address.js';
import { Axis, locator } from './axis.js';
import type { Band, LoopBand, Plan } from './bands.js';
import { type Book, nameOf, type SheetPlan } from './book.js';
import { bindIsPrinted } from './conditions.js';
import { type Cursor, cursorOf, inTurn, PrintedSheet, type Write } from './cursor.js';
import type { Row, Sheet, Strip } from './grid.js';
import { type NameRules, SheetNames } from './names.js';
import { ColumnTally } from './tally.js';

interface Walk {
  axisOf(cursor: Cursor): Axis;
  bindStrip(strip: Strip, binder: Binder): Write | undefined;
  /** Called after each turn of a loop. */
  check?(run: Run, axis: Axis, loop: LoopBand): void;
}

const siteOf = (repeat: Repeat): Site | undefined => repeat.loops[0]?.members[0]?.site ?? tagsIn(repeat)[0]?.site;

function tooMany(run: Run, site: Site | undefined, what: 'rows' | 'columns', { title }: Sheet): never {
  const limit = (what === 'rows' ? LAST_ROW : LAST_COLUMN).toLocaleString('en');
  const message = `sheet ${title} would have more than ${limit} ${what}, which is all that a sheet can hold. Filter the list, or spread it over several sheets.`;
  return run.fail(site, 'limit-exceeded', site ? message : `The ${message}`);
}

export function bindLayout(book: Book, binder: Binder, rules: NameRules): (run: Run) => Cursor {
  const fixed = book.plans.filter((plan) => plan.keepsName).map(({ sheet }) => sheet.title);
  const namesOf = (): SheetNames => new SheetNames(rules, fixed);
  const walk = bindBands(book.tabs.bands, binder, {
    axisOf: (cursor) => cursor.tabs,
    bindStrip(sheet, inside) {
      const plan = book.planOf(sheet as Sheet);
      const attribute = nameOf(plan.sheet);
      const name = attribute.expanded ? inside.nodes(attribute.children) : undefined;
      const layOut = bindSheet(plan, inside);
      return (run, out, cursor) => {
        cursor.sheet = new PrintedSheet(plan, cursor.sheets.length);
        const wanted = name ? decodeXml(run.capture(name)) : plan.sheet.title;
        cursor.sheet.name = plan.keepsName ? wanted : run.state(namesOf).claim(wanted);
        cursor.add(cursor.sheet);
        layOut(run, out, cursor);
      };
    },
  });
  return (run) => {
    const cursor = cursorOf(run);
    cursor.tabs = new Axis(book.tabs);
    const { repetitions } = run;
    walk(run, run.output(), cursor);
    // The pass that writes counts the same turns again.
    run.repetitions = repetitions;
    return cursor;
  };
}

function bindSheet(plan: SheetPlan, binder: Binder): Write {
  const { sheet } = plan;
  const tally = new ColumnTally(plan, binder);
  const rows = bindBands(plan.rows.bands, binder, {
    axisOf: (cursor) => cursor.sheet.rows,
    bindStrip: (row, inside) => tally.bindRow(row as Row, inside),
    check(run, axis, loop) {
      if (axis.next - 1 > LAST_ROW) tooMany(run, siteOf(loop.repeat), 'rows', sheet);
    },
  });
  const filled = plan.isStill ? [] : sheet.rows.filter((row) => row.lastFilled > 0);
  const lastRow = bindEnd(plan.rows, filled.at(-1)?.to ?? 1);
  const lastColumns = plan.columns.plans.map((columns, index) => {
    const own = filled.filter((row) => plan.columns.indexOf(row) === index);
    return bindEnd(
      columns,
      own.reduce((last, row) => Math.max(last, row.lastFilled), 1),
    );
  });
  return (run, out, cursor) => {
    tally.start(run);
    rows(run, out, cursor);
    tally.finish(run, cursor.sheet);
    if (lastRow(cursor.sheet.rows) > LAST_ROW) tooMany(run, undefined, 'rows', sheet);
    if (lastColumns.some((last, at) => last(cursor.sheet.columns[at] as Axis) > LAST_COLUMN)) {
      tooMany(run, undefined, 'columns', sheet);
    }
  };
}

function bindEnd(plan: Plan, line: number): (axis: Axis) => number {
  const locate = locator(
    plan.trail(line),
    'end',
    plan.trail(line).steps.map(() => 'whole'),
  );
  return (axis) => locate(axis, 0, axis);
}

function bindBands(bands: readonly Band[], binder: Binder, walk: Walk): Write {
  return inTurn(bands.map((band) => bindBand(band, binder, walk)));
}

function bindBand(band: Band, binder: Binder, walk: Walk): Write {
  const { axisOf } = walk;
  if (band.kind === 'lines') {
    const strips = inTurn(band.strips.flatMap((strip) => walk.bindStrip(strip, binder) ?? []));
    return (run, out, cursor) => {
      axisOf(cursor).place(band, band.to - band.from + 1);
      strips(run, out, cursor);
    };
  }
  if (band.kind === 'spare') {
    return (_run, _out, cursor) => {
      const axis = axisOf(cursor);
      if (axis.next === (axis.of(band.heading).starts.at(-1) as number) + band.offset + 1) axis.place(band, 1);
      else axis.skip(band);
    };
  }
  if (band.kind === 'optional') {
    const [isPrinted, inside] = [bindIsPrinted(band.control, binder), bindBands(band.bands, binder, walk)];
    return (run, out, cursor) => {
      if (!isPrinted(run)) return axisOf(cursor).skip(band);
      axisOf(cursor).place(band, 0);
      inside(run, out, cursor);
    };
  }
  const turns = binder.repeat(band.repeat, (inside) => {
    const body = bindBands(band.bands, inside, walk);
    return (run, out) => {
      const cursor = cursorOf(run);
      body(run, out, cursor);
      axisOf(cursor).of(band).turns++;
      walk.check?.(run, axisOf(cursor), band);
    };
  });
  return (run, out, cursor) => {
    axisOf(cursor).place(band, 0);
    turns(run, out);
    axisOf(cursor).close(band);
  };
}
