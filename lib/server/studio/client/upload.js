import { api } from './api.js';
import { h, reporting } from './dom.js';

const FROM_STUDIO = 1;

/** Stores a file as a draft: of a new template, or of the template with this id. */
export async function upload(file, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ versioning: true, origin: FROM_STUDIO, ...fields })) {
    if (value) body.append(name, value);
  }
  body.append('template', file);
  return (await api('template', { body })).data;
}

/** A button that asks for files, while the whole window takes dropped ones. */
export function uploadControl({ label, dropText, multiple, primary }, signal, onFiles) {
  const take = reporting((files) => files.length > 0 && onFiles([...files]));
  const input = h('input', { type: 'file', hidden: true, multiple });
  input.addEventListener('change', async () => {
    await take(input.files);
    input.value = '';
  });
  const overlay = h('div', { class: 'drop', hidden: true }, h('p', {}, dropText));

  const onDrag = (type, action) => {
    const listener = (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      action(event);
    };
    // In the capture phase, or the editor would take a dropped file as text.
    window.addEventListener(type, listener, { signal, capture: true });
  };
  onDrag('dragover', () => overlay.removeAttribute('hidden'));
  onDrag('dragleave', (event) => overlay.toggleAttribute('hidden', !event.relatedTarget));
  onDrag('drop', (event) => {
    overlay.hidden = true;
    take(event.dataTransfer.files);
  });
  return [h('button', { class: primary && 'primary', onclick: () => input.click() }, label), input, overlay];
}
