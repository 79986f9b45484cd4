import { api } from './api.js';
import { fill, h, typeTile } from './dom.js';
import { createWorkbench } from './workbench.js';

/** The template that `platen studio` was started on. It is rendered again each time it is saved. */
export async function showLocal(container, signal) {
  const { data: names } = await api('local', { signal });
  document.title = `${names.template} · Platen Studio`;

  async function render(body) {
    const { content, filename, mediaType, warnings } = (await api('local/render', { body, signal })).data;
    const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
    return { file: new File([bytes], filename, { type: mediaType }), warnings };
  }

  const note = names.data && h('span', { class: 'muted grow' }, `From ${names.data}. Edits here are not saved.`);
  const workbench = createWorkbench({ render, dataActions: note }, signal);
  const watching = h('span', { class: 'badge' }, 'Connecting');
  const tile = typeTile(names.template.split('.').pop().toLowerCase().slice(0, 4));
  const title = h('div', { class: 'row title' }, tile, h('h1', {}, names.template), watching);
  fill(container, h('div', { class: 'row work-head' }, title), workbench.element);

  // Made-up data follows the template until the author edits it.
  let madeUp = '{}';
  let dataIsOld = true;
  async function reload() {
    try {
      const { data: inspection } = await api('local/inspect', { signal });
      if (names.data && dataIsOld) workbench.editor.write((await api('local/data', { signal })).data);
      else if (!names.data && inspection.valid && JSON.stringify(workbench.editor.read()) === madeUp) {
        workbench.editor.write(inspection.sample);
        madeUp = JSON.stringify(inspection.sample);
      }
      dataIsOld = false;
      await workbench.update(inspection);
    } catch (error) {
      workbench.fail(error);
    }
  }

  const changes = new EventSource('local/changes');
  signal.addEventListener('abort', () => changes.close());
  changes.addEventListener('message', ({ data }) => {
    dataIsOld ||= data === 'data';
    reload();
  });
  changes.addEventListener('open', () => {
    Object.assign(watching, { className: 'badge ok', textContent: 'Renders again when you save' });
    reload();
  });
  changes.addEventListener('error', () => {
    Object.assign(watching, { className: 'badge bad', textContent: 'platen studio has stopped' });
  });
}
