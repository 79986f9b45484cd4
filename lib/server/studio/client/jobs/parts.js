// What the pages of jobs and records share.
import { h, reporting } from '../dom.js';

const INTERVAL = 1000;
const TONES = {
  completed: 'ok',
  succeeded: 'ok',
  valid: 'ok',
  running: 'warn',
  expired: 'warn',
  failed: 'bad',
  revoked: 'bad',
};

export function statusBadge(status) {
  return h('span', { class: `badge ${TONES[status] ?? ''}` }, status);
}

export function progressOf({ total, succeeded, failed }) {
  return h(
    'div',
    { class: 'row' },
    h('progress', { max: total, value: succeeded + failed, 'aria-label': 'Progress' }),
    h('span', { class: 'muted' }, `${succeeded.toLocaleString()}\u00A0of\u00A0${total.toLocaleString()}`),
  );
}

export function table(headings, rows) {
  const line = (name, cells) =>
    h(
      'tr',
      {},
      cells.map((cell) => h(name, {}, cell)),
    );
  const body = h(
    'tbody',
    {},
    rows.map((cells) => line('td', cells)),
  );
  return h('table', { class: 'list compact' }, h('thead', {}, line('th', headings)), body);
}

export function moreButton(action, label = 'Show more') {
  return h('p', { style: 'padding: 12px; text-align: center' }, h('button', { onclick: reporting(action) }, label));
}

/** Loads now and every second, and shows what has changed. Gives a function that loads at once. */
export async function keepFresh(signal, load, show) {
  let shown;
  let latest = 0;
  const refresh = async () => {
    const turn = ++latest;
    const value = await load();
    // Links are signed anew for each answer. Redrawing for that alone would take the focus from the person.
    const state = `${JSON.stringify(value).replace(/\?expires=[^"]*/g, '')} ${Math.floor(Date.now() / 3_600_000)}`;
    if (turn !== latest || state === shown) return;
    shown = state;
    show(value);
  };
  const again = async () => {
    // A server that is restarting is simply asked again.
    if (!document.hidden && !signal.aborted) await refresh().catch(() => {});
    if (!signal.aborted) setTimeout(again, INTERVAL);
  };
  await refresh();
  setTimeout(again, INTERVAL);
  return refresh;
}
