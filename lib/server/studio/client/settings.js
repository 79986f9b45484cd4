import { api } from './api.js';
import { confirmAction, field, h, reporting, toast } from './dom.js';
import { createEditor } from './editor.js';

/** A form for a version's metadata. `change(id, body, message)` stores a change. */
export function settingsPanel(version, inspection, change, signal) {
  const { id, versionId } = version;
  const input = (value, more) => h('input', { value, ...more });
  const name = input(version.name, { required: true });
  const category = input(version.category);
  const tags = input(version.tags.join(', '));
  const comment = input(version.comment);
  const schemaHost = h('div', { class: 'editor boxed' });
  const schema = createEditor(schemaHost, 'The JSON Schema', () => {});
  schema.write(inspection.storedSchema ?? {});
  signal.addEventListener('abort', schema.destroy);

  const onsubmit = reporting(async (event) => {
    event.preventDefault();
    const rules = schema.read();
    const own = {
      comment: comment.value,
      tags: tags.value
        .split(',')
        .map((tag) => tag.trim())
        .filter(Boolean),
      schema: Object.keys(rules ?? {}).length > 0 ? rules : null,
    };
    await api(`template/${versionId}`, { method: 'PATCH', body: own });
    await change(id, { name: name.value.trim(), category: category.value.trim() }, 'Settings saved');
  });

  const remove = reporting(async () => {
    const text = 'All its versions go with it, and requests that use its id will fail.';
    if (!(await confirmAction(`Delete ${name.value}?`, text, 'Delete'))) return;
    await api(`template/${id}`, { method: 'DELETE' });
    toast('Template deleted');
    location.hash = '#/';
  });

  const derive = h('button', { type: 'button', onclick: () => schema.write(inspection.schema) }, 'Take from the tags');
  return h(
    'form',
    { class: 'scroll form', onsubmit },
    field(
      'Template id',
      input(id, { readonly: true, class: 'code' }),
      'POST /render/{id} renders the deployed version.',
    ),
    h('div', { class: 'pair' }, field('Name', name), field('Category', category)),
    h('div', { class: 'pair' }, field('Tags, with commas between', tags), field('Comment on this version', comment)),
    h('div', { class: 'field' }, h('span', {}, 'JSON Schema that data must satisfy'), schemaHost),
    h(
      'div',
      { class: 'row spread' },
      h('div', { class: 'row' }, h('button', { class: 'primary' }, 'Save'), derive),
      h('button', { type: 'button', class: 'danger', onclick: remove }, 'Delete template'),
    ),
  );
}
