import { api } from '../api.js';
import { confirmAction, debounced, fill, formatDate, h, reporting } from '../dom.js';
import { moreButton, statusBadge, table } from './parts.js';

export async function showRecords(container, signal, { role }) {
  document.title = 'Verification records · Platen Studio';
  const list = h('div', { class: 'card flush' });
  const search = h('input', { type: 'search', placeholder: 'Search the public fields', 'aria-label': 'Search' });
  let page = { data: [] };

  async function revoke(record) {
    const text = `The page of ${record.id} will say that it was withdrawn. This cannot be undone.`;
    if (!(await confirmAction('Revoke this document?', text, 'Revoke'))) return;
    Object.assign(record, (await api(`records/${record.id}/revoke`, { method: 'POST' })).data);
    show();
  }
  const row = (record) => [
    h('a', { href: `verify/${record.id}`, target: '_blank', class: 'code' }, record.id),
    statusBadge(record.status),
    Object.values(record.fields).join(' · '),
    formatDate(record.issuedAt),
    role === 'admin' &&
      record.status !== 'revoked' &&
      h('button', { onclick: reporting(() => revoke(record)) }, 'Revoke'),
  ];
  function show() {
    fill(
      list,
      page.data.length > 0
        ? table(['Id', 'Status', 'Public fields', 'Issued', ''], page.data.map(row))
        : h('div', { class: 'empty' }, h('h2', {}, 'No records'), h('p', {}, 'A job with verification makes them.')),
      page.nextCursor && moreButton(() => load(page)),
    );
  }
  async function load({ data = [], nextCursor = '' } = {}) {
    const text = search.value;
    const next = await api(`records?${new URLSearchParams({ search: text, cursor: nextCursor })}`, { signal });
    if (text !== search.value) return;
    page = { ...next, data: [...data, ...next.data] };
    show();
  }

  search.addEventListener('input', debounced(reporting(load), 200));
  await load();
  const title = h('h1', { class: 'grow' }, h('a', { href: '#/jobs' }, 'Jobs'), ' / Verification records');
  fill(container, h('div', { class: 'page' }, h('div', { class: 'page-head' }, title, search), list));
}
