// The Studio's pages for bulk work: the list of jobs, one job, and the verification records.
import { api } from './api.js';
import { counted, fill, formatDate, h } from './dom.js';
import { showJob } from './jobs/job.js';
import { openNewJob } from './jobs/new-job.js';
import { keepFresh, moreButton, progressOf, statusBadge, table } from './jobs/parts.js';
import { showRecords } from './jobs/records.js';

export async function showJobs(container, signal, session) {
  const id = location.hash.split('/')[2];
  if (id === 'records') await showRecords(container, signal, session);
  else if (id) await showJob(container, signal, id);
  else await showList(container, signal);
}

async function showList(container, signal) {
  document.title = 'Jobs · Platen Studio';
  const list = h('div', { class: 'card flush' });
  let limit = 50;
  const row = (job) => [
    h('a', { href: `#/jobs/${job.id}` }, job.tag ?? job.id),
    statusBadge(job.status),
    progressOf(job),
    job.failed > 0 ? h('span', { class: 'error' }, counted(job.failed, 'failure')) : '',
    job.priority,
    formatDate(job.createdAt),
  ];
  const empty = h(
    'div',
    { class: 'empty' },
    h('h2', {}, 'No jobs yet'),
    h('p', {}, 'A job makes one document from each row of a spreadsheet.'),
  );
  const showMore = () => {
    limit += 50;
    return refresh();
  };
  const refresh = await keepFresh(
    signal,
    () => api(`jobs?limit=${limit}`, { signal }),
    ({ data, hasMore }) =>
      fill(
        list,
        data.length > 0 ? table(['Job', 'Status', 'Documents', '', 'Priority', 'Started'], data.map(row)) : empty,
        hasMore && limit < 1000 && moreButton(showMore),
      ),
  );
  const head = h(
    'div',
    { class: 'page-head' },
    h('h1', { class: 'grow' }, 'Jobs'),
    h('a', { href: '#/jobs/records' }, 'Verification records'),
    h('button', { class: 'primary', onclick: () => openNewJob(signal) }, 'New job'),
  );
  fill(container, h('div', { class: 'page' }, head, list));
}
