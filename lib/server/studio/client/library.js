import { api } from './api.js';
import { counted, debounced, fill, formatDate, formatSize, h, reporting, toast, typeTile } from './dom.js';
import { upload, uploadControl } from './upload.js';

/** The list of templates, with its search and its filters. */
export async function showLibrary(container, signal, { role }) {
  const filter = { search: '', category: '', tag: '' };
  const results = h('div', { class: 'card flush' });
  const facets = h('aside', { class: 'facets', 'aria-label': 'Filters' });
  let shown = [];
  let latest = 0;

  async function load(cursor = '') {
    const turn = ++latest;
    const query = new URLSearchParams({ ...filter, includeDrafts: true, limit: 50, cursor });
    const { data, nextCursor } = await api(`templates?${query}`, { signal });
    if (turn !== latest) return;
    shown = cursor ? [...shown, ...data] : data;
    const more = nextCursor && h('button', { class: 'more', onclick: reporting(() => load(nextCursor)) }, 'Show more');
    fill(results, shown.length > 0 ? [table(shown), more] : emptyState(Object.values(filter).some(Boolean), role));
  }

  async function loadFacets() {
    const [categories, tags] = await Promise.all(['categories', 'tags'].map((kind) => api(`templates/${kind}`)));
    const choice = (key, name, label = name) =>
      h('button', { 'data-key': key, value: name, onclick: reporting(() => choose(key, name)) }, label);
    fill(
      facets,
      h('h2', {}, 'Categories'),
      choice('category', '', 'All templates'),
      categories.data.map(({ name }) => choice('category', name)),
      tags.data.length > 0 && [
        h('h2', {}, 'Tags'),
        h(
          'div',
          { class: 'chips' },
          tags.data.map(({ name }) => choice('tag', name)),
        ),
      ],
    );
    markChoices();
  }

  function markChoices() {
    for (const button of facets.querySelectorAll('button')) {
      button.setAttribute('aria-pressed', filter[button.dataset.key] === button.value);
    }
  }

  function choose(key, name) {
    filter[key] = filter[key] === name ? '' : name;
    markChoices();
    return load();
  }

  async function addFiles(files) {
    const added = [];
    const add = async (file) => {
      added.push(await upload(file, { name: file.name.replace(/\.[^.]+$/, ''), category: filter.category }));
    };
    for (const file of files) await reporting(add)(file);
    if (added.length === 0) return;
    toast(`${counted(added.length, 'draft')} added`);
    if (files.length === 1) location.hash = `#/templates/${added[0].id}`;
    else await load();
  }

  const search = h('input', { type: 'search', placeholder: 'Search by name or id', 'aria-label': 'Search templates' });
  const searchNow = reporting(() => {
    filter.search = search.value;
    return load();
  });
  search.addEventListener('input', debounced(searchNow, 150));
  const control = { label: 'Upload template', dropText: 'Drop to add templates', multiple: true, primary: true };
  const actions = h('div', { class: 'row' }, search, role === 'admin' && uploadControl(control, signal, addFiles));

  await Promise.all([load(), loadFacets()]);
  const head = h('div', { class: 'page-head' }, h('h1', {}, 'Templates'), actions);
  fill(container, h('div', { class: 'page' }, head, h('div', { class: 'library' }, facets, results)));
}

function table(templates) {
  const headings = ['Name', 'Category', 'Tags', 'Status', 'Uploaded'].map((name) => h('th', { scope: 'col' }, name));
  const row = ({ id, name, type, size, category, tags, deployedAt, createdAt }) => {
    const link = h('a', { href: `#/templates/${id}` }, name || `Untitled ${id.slice(0, 8)}`);
    const cells = [
      h('div', { class: 'row named' }, typeTile(type), h('div', {}, link, h('small', {}, formatSize(size)))),
      category,
      h(
        'div',
        { class: 'chips' },
        tags.map((tag) => h('span', { class: 'badge' }, tag)),
      ),
      deployedAt ? h('span', { class: 'badge ok' }, 'Deployed') : h('span', { class: 'badge warn' }, 'Draft'),
      h('span', { class: 'muted' }, formatDate(createdAt)),
    ];
    return h(
      'tr',
      {},
      cells.map((cell) => h('td', {}, cell)),
    );
  };
  return h('table', { class: 'list' }, h('thead', {}, h('tr', {}, headings)), h('tbody', {}, templates.map(row)));
}

function emptyState(filtered, role) {
  if (filtered) return h('div', { class: 'empty' }, h('h2', {}, 'No template matches'));
  const advice = [
    'Write tags such as ',
    h('code', {}, '{d.customer.name}'),
    ' in a Word, Excel, PowerPoint, LibreOffice or HTML file, and drop it here.',
  ];
  return h('div', { class: 'empty' }, h('h2', {}, 'No templates yet'), role === 'admin' && h('p', {}, advice));
}
