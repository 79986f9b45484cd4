import { api, setKey } from './api.js';
import { field, fill, h, problemList, problemsOf } from './dom.js';
import { showJobs } from './jobs.js';
import { showLibrary } from './library.js';
import { showLocal } from './local.js';
import { showTemplate } from './template.js';

const main = document.getElementById('main');
let leaving = new AbortController();

/** Each page gets its own element, and a signal that aborts when the person goes elsewhere. */
async function showPage() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const container = h('div', { class: 'view' });
  fill(main, container);
  try {
    const { data: session } = await api('studio/session', { signal });
    const [section, id, versionId] = location.hash.split('/').slice(1);
    showChrome(session, section);
    document.title = 'Platen Studio';
    if (session.local) await showLocal(container, signal);
    else if (section === 'jobs') await showJobs(container, signal, session);
    else if (section === 'templates' && id) await showTemplate(container, signal, session, id, versionId);
    else await showLibrary(container, signal, session);
  } catch (error) {
    if (signal.aborted) return;
    if (error.status === 401) showSignIn(container);
    else {
      const back = h('a', { href: '#/' }, 'All templates');
      fill(
        container,
        h('div', { class: 'page' }, h('h1', {}, 'This page cannot be shown'), problemList(problemsOf(error)), back),
      );
    }
  }
}

function showChrome({ role, signedIn, local } = {}, section = '') {
  const link = (href, label, current) => h('a', { href, 'aria-current': current && 'page' }, label);
  const onJobs = section === 'jobs';
  fill(
    document.getElementById('navigation'),
    role &&
      !local && [
        link('#/', 'Templates', !onJobs),
        role !== 'sandbox' && link('#/jobs', 'Jobs', onJobs),
        link('openapi.json', 'API', false),
      ],
  );
  const signOut = () => {
    setKey(undefined);
    showPage();
  };
  fill(
    document.getElementById('account'),
    signedIn && [h('span', { class: 'badge' }, `${role} key`), h('button', { onclick: signOut }, 'Sign out')],
  );
}

function showSignIn(container) {
  showChrome();
  const input = h('input', { type: 'password', required: true, autocomplete: 'current-password' });
  const message = h('p', { class: 'error', role: 'alert' });
  async function onsubmit(event) {
    event.preventDefault();
    // A header holds no other characters, and pasted text often brings invisible ones.
    setKey(input.value.replace(/[^ -~]/g, '').trim());
    try {
      await api('studio/session');
      await showPage();
    } catch (error) {
      setKey(undefined);
      message.textContent = error.status === 401 ? 'This key is wrong or has been revoked.' : error.message;
    }
  }
  fill(
    container,
    h(
      'form',
      { class: 'card sign-in', onsubmit },
      h('h1', {}, 'Sign in'),
      field('API key', input, 'The value of PLATEN_API_KEY, or a key from "platen keys add".'),
      message,
      h('button', { class: 'primary' }, 'Continue'),
    ),
  );
  input.focus();
}

window.addEventListener('hashchange', () => {
  main.focus();
  showPage();
});
showPage();
