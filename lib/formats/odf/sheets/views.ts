// The settings of a document hold each sheet's frozen panes and cursor, under the sheet's name.
import { escapeAttribute, escapeText } from '../../../markup/escape.js';
import type { Container, Element } from '../../../markup/tree.js';
import { bindArea } from '../../sheets/areas.js';
import type { Book, SheetPlan } from '../../sheets/book.js';
import { followingText, forEachCopy, replaceByStep } from '../../sheets/cursor.js';

const FROZEN = '2';

const itemOf = (parent: Container, name: string): Element | undefined =>
  parent.findAll('config:config-item').find((item) => item.get('config:name') === name);

export function followViews(settings: Container, book: Book): void {
  const active = itemOf(settings, 'ActiveTable');
  const wanted = book.named(active?.text ?? '');
  active?.setChildren([
    followingText((cursor) => escapeText((cursor.copiesOf(wanted)[0] ?? cursor.sheets[0])?.name ?? '')),
  ]);
  for (const map of settings.findAll('config:config-item-map-named')) {
    if (!['Tables', 'ScriptConfiguration'].includes(map.get('config:name') ?? '')) continue;
    const entries = map.elements().flatMap((entry) => {
      const plan = book.named(entry.get('config:name') ?? '');
      if (plan) followView(entry, plan);
      return plan ?? [];
    });
    const isKnown = entries.length === map.elements().length;
    replaceByStep(map, (step) => (run, out, cursor) => {
      if (!isKnown || entries.some((plan) => cursor.copiesOf(plan).length > 0)) step(run, out);
    });
  }
}

function followView(entry: Element, plan: SheetPlan): void {
  entry.set(
    'config:name',
    followingText(({ sheet }) => escapeAttribute(sheet.name)),
  );
  const directions = [
    ['Vertical', 'PositionBottom', 'bottom'],
    ['Horizontal', 'PositionRight', 'right'],
  ] as const;
  for (const [direction, scrolled, side] of directions) {
    const split = itemOf(entry, `${direction}SplitPosition`);
    const lines = Number(split?.text);
    if (itemOf(entry, `${direction}SplitMode`)?.text !== FROZEN || !(lines >= 1)) continue;
    const place = bindArea(plan.hostAt(), { top: 1, left: 1, bottom: 1, right: 1, [side]: lines });
    for (const item of [split, itemOf(entry, scrolled)]) {
      item?.setChildren([followingText(({ sheet }) => String(place(sheet)[side]))]);
    }
  }
  replaceByStep(entry, (step) => forEachCopy(plan, step));
}
