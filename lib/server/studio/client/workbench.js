import { save } from './api.js';
import { counted, debounced, fill, h, problemList, problemsOf, reporting } from './dom.js';
import { createEditor } from './editor.js';
import { createPreview } from './preview.js';
import { createTabs } from './tabs.js';

/** Formats that are shown as they are. Every other is shown as a PDF. */
const SHOWN_AS_TEXT = ['txt', 'csv', 'tsv', 'xml', 'md', 'json'];
const TAGS_SHOWN = 500;

/**
 * Sample data beside a live preview. `render(body)` gives `{ file, warnings }`;
 * `panels` are more tabs, and `dataActions` stand under the editor.
 */
export function createWorkbench({ render, panels = {}, dataActions, pdfOnly }, signal) {
  const editorHost = h('div', { class: 'editor' });
  const editor = createEditor(editorHost, 'The sample data', debounced(refresh, 250));
  const preview = createPreview(signal);
  const tags = h('div', { class: 'scroll', tabindex: 0 });
  const problems = h('section', { class: 'findings', 'aria-label': 'Problems', tabindex: 0 });
  const status = h('span', { class: 'muted', role: 'status' }, 'Rendering…');
  const downloads = h('div', { class: 'row' });
  let inspection;
  let isOld = false;
  let isRendering = false;
  signal.addEventListener('abort', editor.destroy);

  /** A render is left to finish, because cancelling one would restart the converter. */
  async function refresh() {
    isOld = true;
    if (isRendering || !inspection) return;
    isRendering = true;
    while (isOld && !signal.aborted) {
      isOld = false;
      await show().catch(fail);
    }
    isRendering = false;
  }

  async function show() {
    const start = performance.now();
    status.textContent = 'Rendering…';
    const convertTo = SHOWN_AS_TEXT.includes(inspection.format) && !inspection.layout ? undefined : 'pdf';
    const { file, warnings = [] } = await render({ data: editor.read(), convertTo });
    const took = Math.round(performance.now() - start);
    const pages = await preview.show(file);
    report(warnings, 'warn');
    status.textContent = `${pages ? `${counted(pages, 'page')}, rendered` : 'Rendered'} in ${took} ms`;
  }

  function fail(error) {
    report(problemsOf(error), 'bad');
    status.textContent = 'Not rendered';
  }

  function report(found, kind) {
    preview.markStale(kind === 'bad');
    const summary = found.length > 0 ? counted(found.length, kind === 'bad' ? 'error' : 'warning') : 'None';
    const badge = h('span', { class: `badge ${found.length > 0 ? kind : 'ok'}` }, summary);
    fill(problems, h('h2', { 'aria-live': 'polite' }, 'Problems', badge), found.length > 0 && problemList(found, kind));
  }

  function downloadButton(label, convertTo) {
    const onclick = reporting(async () => save((await render({ data: editor.read(), convertTo })).file));
    return h('button', { onclick }, `Download ${label}`);
  }

  const makeUp = () => {
    editor.write(inspection?.sample ?? {});
    refresh();
  };
  const regenerate = h('button', { onclick: makeUp }, 'Make up data');
  const dataPanel = [editorHost, h('div', { class: 'row bar' }, dataActions, regenerate)];
  const element = h(
    'div',
    { class: 'workbench' },
    h('div', { class: 'side' }, createTabs({ 'Sample data': dataPanel, Tags: tags, ...panels }), problems),
    h('div', { class: 'stage' }, h('div', { class: 'row bar spread' }, status, downloads), preview.element),
  );

  return {
    element,
    editor,
    fail,
    /** Takes a new inspection of the template, and renders again. */
    update(found) {
      inspection = found;
      fill(tags, tagTable(found.tags));
      const other = found.layout ? downloadButton('PNG', 'png') : downloadButton(found.format.toUpperCase());
      fill(downloads, !pdfOnly && found.format !== 'pdf' && other, downloadButton('PDF', 'pdf'));
      return refresh();
    },
  };
}

function tagTable(tags) {
  if (tags.length === 0) return h('div', { class: 'empty' }, h('p', {}, 'No tag was read in this template.'));
  const row = ({ tag, place }) => h('tr', {}, h('td', {}, h('code', {}, tag)), h('td', { class: 'muted' }, place));
  const head = h('thead', {}, h('tr', {}, h('th', { scope: 'col' }, 'Tag'), h('th', { scope: 'col' }, 'Place')));
  return [
    h('table', { class: 'list compact' }, head, h('tbody', {}, tags.slice(0, TAGS_SHOWN).map(row))),
    tags.length > TAGS_SHOWN && h('p', { class: 'empty' }, `And ${tags.length - TAGS_SHOWN} more.`),
  ];
}
