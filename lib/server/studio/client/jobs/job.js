import { api } from '../api.js';
import { confirmAction, counted, fill, formatDate, formatSize, h, problemList, reporting, toast } from '../dom.js';
import { keepFresh, moreButton, progressOf, statusBadge, table } from './parts.js';

/** The Studio may be reached at another address than the server's public one. */
const nearby = (url) => url.slice(url.lastIndexOf('/jobs/') + 1);

export async function showJob(container, signal, id) {
  const path = `jobs/${encodeURIComponent(id)}`;
  const view = { status: '', cursors: [0] };
  const [head, summary, list] = [
    h('div', { class: 'page-head' }),
    h('div', { class: 'card' }),
    h('div', { class: 'card flush' }),
  ];
  const change = (changes) => {
    Object.assign(view, changes);
    return refresh();
  };
  const filter = h(
    'select',
    { 'aria-label': 'Show', onchange: reporting(() => change({ status: filter.value, cursors: [0] })) },
    h('option', { value: '' }, 'All documents'),
    ['succeeded', 'failed', 'queued', 'running', 'cancelled'].map((status) => h('option', {}, status)),
  );

  const button = (label, action, attributes) => h('button', { ...attributes, onclick: reporting(action) }, label);
  const cancel = async () => {
    await api(`${path}/cancel`, { method: 'POST' });
    await refresh();
  };
  const retry = async () => {
    const { retried } = await api(`${path}/retry`, { method: 'POST' });
    if (retried > 0) toast(`Trying ${counted(retried, 'document')} again.`);
    else toast('These rows could not be read. Mend them, and start a new job.', 'bad');
    await refresh();
  };
  const remove = async () => {
    if (!(await confirmAction('Remove this job?', 'Its files are deleted. Its verification records stay.', 'Remove')))
      return;
    await api(path, { method: 'DELETE' });
    location.hash = '#/jobs';
  };

  function show([{ data: job }, { data: documents, nextCursor }]) {
    const isOpen = job.finishedAt === null;
    document.title = `${job.tag ?? 'Job'} · Platen Studio`;
    fill(
      head,
      h('h1', {}, h('a', { href: '#/jobs' }, 'Jobs'), ' / ', job.tag ?? job.id),
      h('span', { class: 'grow' }, statusBadge(job.status)),
      isOpen ? button('Cancel job', cancel) : button('Remove', remove),
      !isOpen && job.succeeded < job.total && button(job.status === 'cancelled' ? 'Resume' : 'Retry failures', retry),
      job.zipUrl && button('Download ZIP', () => location.assign(nearby(job.zipUrl)), { class: 'primary' }),
    );
    const facts = [
      `Started ${formatDate(job.createdAt)}`,
      `${job.priority} priority`,
      job.failed > 0 && counted(job.failed, 'failure'),
      job.webhook && `webhook ${job.webhook.status}${job.webhook.error ? `: ${job.webhook.error}` : ''}`,
    ];
    fill(
      summary,
      progressOf(job),
      h('p', { class: 'muted' }, facts.filter(Boolean).join(' · ')),
      job.warnings.length > 0 && problemList(job.warnings, 'warn'),
    );
    fill(
      list,
      documents.length > 0
        ? table(['Line', 'Status', 'Document', 'Size', 'Tries', 'Record'], documents.map(documentRow))
        : h('div', { class: 'empty' }, h('p', {}, 'There are no such documents.')),
      h(
        'div',
        { class: 'row end' },
        view.cursors.length > 1 && moreButton(() => change({ cursors: view.cursors.slice(0, -1) }), 'Previous'),
        nextCursor && moreButton(() => change({ cursors: [...view.cursors, nextCursor] }), 'Next'),
      ),
    );
  }

  const load = () => {
    const query = `limit=50&cursor=${view.cursors.at(-1)}${view.status && `&status=${view.status}`}`;
    return Promise.all([api(path, { signal }), api(`${path}/documents?${query}`, { signal })]);
  };
  const refresh = await keepFresh(signal, load, show);
  fill(container, h('div', { class: 'page' }, head, summary, h('div', { class: 'row' }, filter), list));
}

function documentRow({ line, status, url, filename, error, size, tries, recordId }) {
  return [
    line,
    statusBadge(status),
    url ? h('a', { href: nearby(url) }, filename) : error && h('span', { class: 'error' }, error.message),
    size !== null && formatSize(size),
    tries,
    recordId && h('a', { href: `verify/${recordId}`, target: '_blank', class: 'code' }, recordId),
  ];
}
