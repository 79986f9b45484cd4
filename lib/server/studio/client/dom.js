/** Makes an element. Children that are text stay text; false and missing ones are left out. */
export function h(name, attributes = {}, ...children) {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (key.startsWith('on')) element.addEventListener(key.slice(2), value);
    else if (value === true) element.setAttribute(key, '');
    else if (value !== false && value != null) element.setAttribute(key, value);
  }
  return fill(element, children);
}

/** Replaces an element's children, by the rules of `h`. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Number.POSITIVE_INFINITY).filter((child) => child || child === 0));
  return element;
}

export function toast(message, kind = 'ok') {
  const element = h('div', { class: `toast ${kind}` }, message);
  document.getElementById('toasts').append(element);
  setTimeout(() => element.remove(), kind === 'ok' ? 3500 : 9000);
}

/** Wraps an event handler, so that its failure is shown. */
export function reporting(action) {
  return async (...values) => {
    try {
      await action(...values);
    } catch (error) {
      if (error.name !== 'AbortError') toast(problemsOf(error)[0].message, 'bad');
    }
  };
}

export function problemsOf(error) {
  return error.problems?.length ? error.problems : [{ message: error.message }];
}

/** `kind` is `bad` for errors and `warn` for warnings. */
export function problemList(problems, kind = 'bad') {
  const item = ({ message, part, code, excerpt }) =>
    h(
      'li',
      { class: kind },
      h('p', {}, message),
      excerpt && h('pre', {}, excerpt),
      h('small', {}, [part, code].filter(Boolean).join(' · ')),
    );
  return h('ul', { class: 'problems' }, problems.map(item));
}

/** Takes Unix seconds, milliseconds or ISO text. */
export function formatDate(time) {
  const date = new Date(typeof time === 'number' && time < 1e11 ? time * 1000 : time);
  return date.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function formatSize(bytes) {
  return bytes < 1e6 ? `${Math.max(1, Math.round(bytes / 1000))} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function typeTile(type) {
  return h('span', { class: 'tile', 'data-type': type }, type);
}

export function field(label, control, hint) {
  return h('label', { class: 'field' }, h('span', {}, label), control, hint && h('small', {}, hint));
}

/** Resolves to whether the person agreed. */
export function confirmAction(title, text, verb) {
  const dialog = h(
    'dialog',
    { 'aria-label': title },
    h('h2', {}, title),
    h('p', { class: 'muted' }, text),
    h(
      'form',
      { method: 'dialog', class: 'row end' },
      h('button', { value: '' }, 'Cancel'),
      h('button', { value: 'yes', class: 'danger' }, verb),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}

/** Calls `action` once the calls have paused. */
export function debounced(action, delay) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  };
}
