import { api, download, fetchFile } from './api.js';
import { fill, h, reporting, toast, typeTile } from './dom.js';
import { settingsPanel } from './settings.js';
import { upload, uploadControl } from './upload.js';
import { loadHistory, versionList } from './versions.js';
import { createWorkbench } from './workbench.js';

/** One version of a stored template: the one named, or else the one that the template's id renders. */
export async function showTemplate(container, signal, { role }, id, chosenId) {
  const isAdmin = role === 'admin';
  let history = await loadHistory(id, signal);
  const { versionId } = history.find(chosenId);
  const [{ data: inspection }, samples] = await Promise.all([
    api(`template/${versionId}/inspect`, { signal }),
    role === 'sandbox' ? [] : api(`template/${versionId}_sample.json`, { signal }),
  ]);
  // Carbone's samples wrap the data as a request does.
  const [first = { data: inspection.sample }, ...others] = samples;
  const sample = Object.hasOwn(first ?? {}, 'data') ? first : { data: first };

  async function render(body) {
    const { complement, translations, lang } = sample;
    const options = { complement, translations, lang, enum: sample.enum };
    const { data } = await api(`render/${versionId}`, { body: { ...options, ...body }, signal });
    return { file: await fetchFile(`render/${data.renderId}`), warnings: data.warnings };
  }

  async function change(target, body, message) {
    await api(`template/${target}`, { method: 'PATCH', body });
    history = await loadHistory(id, signal);
    showState();
    toast(message);
  }

  async function deploy(version) {
    const message = history.isOlder(version) ? 'Rolled back to' : 'Deployed';
    await change(version.versionId, { deployedAt: 42_000_000_000 }, `${message} version ${version.number}`);
    // The button that had the focus is gone.
    heading.querySelector('h1').focus();
  }

  async function addVersion([file]) {
    const added = await upload(file, { id });
    const known = history.versions.some((version) => version.versionId === added.versionId);
    toast(known ? 'This file is a version already' : 'Added as a draft');
    location.hash = `#/templates/${id}/${added.versionId}`;
  }

  const heading = h('div', { class: 'row title' });
  const deployAction = h('span', { class: 'slot' });
  const versions = h('div', { class: 'scroll' });
  function showState() {
    const version = history.find(versionId);
    const name = version.name || 'Untitled';
    document.title = `${name} · Platen Studio`;
    const number = history.versioned && h('span', { class: 'muted' }, `Version ${version.number}`);
    const back = h('a', { href: '#/', class: 'crumb' }, 'Templates');
    fill(heading, back, typeTile(version.type), h('h1', { tabindex: -1 }, name), number, history.badge(version));
    const onDeploy = isAdmin && reporting(deploy);
    fill(deployAction, onDeploy && history.deployButton(version, onDeploy, 'primary'));
    fill(versions, versionList(history, version, onDeploy));
  }

  const saveSample = reporting(() => {
    const body = { samples: [{ ...sample, data: workbench.editor.read() }, ...others] };
    return change(versionId, body, 'Sample data saved');
  });
  const settings = isAdmin && settingsPanel(history.find(versionId), inspection, change, signal);
  const workbench = createWorkbench(
    {
      render,
      panels: { Versions: versions, ...(settings && { Settings: settings }) },
      dataActions: isAdmin && h('button', { onclick: saveSample }, 'Save as sample'),
      pdfOnly: role === 'sandbox',
    },
    signal,
  );
  const control = { label: 'Upload new version', dropText: 'Drop to add a version' };
  const actions = h(
    'div',
    { class: 'row' },
    role !== 'sandbox' &&
      h('button', { onclick: reporting(() => download(`template/${versionId}`)) }, 'Download template'),
    isAdmin && history.versioned && uploadControl(control, signal, addVersion),
    deployAction,
  );
  showState();
  fill(container, h('div', { class: 'row spread work-head' }, heading, actions), workbench.element);
  workbench.editor.write(sample.data ?? {});
  await workbench.update(inspection);
}
