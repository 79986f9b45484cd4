import { api } from '../api.js';
import { field, fill, h, problemList, problemsOf, reporting } from '../dom.js';

const select = (name, choices) =>
  h(
    'select',
    { name },
    choices.map(([value, label]) => h('option', { value }, label)),
  );
const input = (name, attributes) => h('input', { name, ...attributes });
const pair = (...fields) => h('div', { style: 'display: grid; grid-template-columns: 1fr 1fr; gap: 12px' }, fields);

export const openNewJob = reporting(async (signal) => {
  const { data: templates } = await api('templates?limit=100', { signal });
  const choices = templates.map(({ id, versionId, name }) => [id ?? versionId, name || (id ?? versionId)]);
  const stored = select('templateId', [...choices, ['', 'A file from this computer']]);
  const file = input('template', { type: 'file' });
  const fileField = h('div', {}, field('Template file', file));
  const verify = h('input', { type: 'checkbox' });
  const [shown, issuer] = [h('input', { placeholder: 'name, course' }), h('input')];
  const recordFields = h('div', {}, pair(field('Public fields', shown), field('Issuer', issuer)));
  const problems = h('div', { role: 'alert' });
  const start = h('button', { class: 'primary' }, 'Start');

  const onchange = () => {
    fileField.hidden = file.disabled = stored.value !== '';
    file.required = !file.disabled;
    recordFields.hidden = !verify.checked;
  };
  async function onsubmit(event) {
    event.preventDefault();
    const body = new FormData(event.target);
    const fields = shown.value
      .split(',')
      .map((key) => key.trim())
      .filter(Boolean);
    if (verify.checked) body.set('verify', JSON.stringify({ fields, issuer: issuer.value || undefined }));
    start.disabled = true;
    try {
      location.hash = `#/jobs/${(await api('jobs', { body })).data.id}`;
      dialog.close();
    } catch (error) {
      fill(problems, problemList(problemsOf(error)));
      start.disabled = false;
    }
  }

  const form = h(
    'form',
    { onsubmit, onchange, style: 'display: grid; gap: 12px' },
    field('Template', stored),
    fileField,
    field('Rows', input('rows', { type: 'file', required: true }), 'CSV, TSV, XLSX, JSON or JSON Lines'),
    pair(
      field(
        'Format',
        select('convertTo', [
          ['pdf', 'PDF'],
          ['', "The template's own"],
        ]),
      ),
      field('File names', input('name', { placeholder: '{d.id}' })),
    ),
    pair(
      field(
        'Dates',
        select('dates', [
          ['', 'As the rows show'],
          ['dmy', 'Day first'],
          ['mdy', 'Month first'],
        ]),
      ),
      field(
        'Decimal mark',
        select('decimal', [
          ['', 'As the rows show'],
          ['.', 'Point'],
          [',', 'Comma'],
        ]),
      ),
    ),
    pair(
      field('Tag', input('tag', { maxlength: 200 })),
      field(
        'Priority',
        select('priority', [
          ['normal', 'Normal'],
          ['high', 'High'],
          ['low', 'Low'],
        ]),
      ),
    ),
    h('label', { class: 'row' }, verify, 'Give each document a verification page'),
    recordFields,
    problems,
    h('div', { class: 'row end' }, h('button', { type: 'button', onclick: () => dialog.close() }, 'Cancel'), start),
  );
  const dialog = h('dialog', { 'aria-label': 'New job', onclose: () => dialog.remove() }, h('h2', {}, 'New job'), form);
  signal.addEventListener('abort', () => dialog.close());
  document.body.append(dialog);
  onchange();
  dialog.showModal();
});
