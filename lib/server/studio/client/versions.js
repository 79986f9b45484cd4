import { api } from './api.js';
import { formatDate, formatSize, h } from './dom.js';

/** A template's versions, newest first, and how each stands to the deployed one. */
export async function loadHistory(id, signal) {
  const list = (query) => api(`templates?${new URLSearchParams({ id, ...query })}`, { signal });
  const [current] = (await list({})).data;
  if (!current) throw new Error('This template does not exist, or has been deleted.');
  const all = [];
  for (let cursor = ''; cursor !== undefined; ) {
    const page = await list({ includeVersions: true, limit: 1000, cursor });
    all.push(...page.data);
    cursor = page.nextCursor;
  }
  const versions = all.map((version, index) => ({ ...version, number: all.length - index }));
  const find = (versionId = current.versionId) => {
    const version = versions.find((candidate) => candidate.versionId === versionId);
    if (!version) throw new Error('This version does not exist, or has been deleted.');
    return version;
  };
  const live = current.deployedAt ? find() : undefined;
  const isOlder = (version) => version.number < live?.number;
  return {
    versions,
    versioned: current.id !== current.versionId,
    find,
    isOlder,
    badge(version) {
      if (version === live) return h('span', { class: 'badge ok' }, 'Deployed');
      return h(
        'span',
        { class: version.deployedAt ? 'badge' : 'badge warn' },
        version.deployedAt ? 'Replaced' : 'Draft',
      );
    },
    deployButton(version, deploy, style) {
      const label = isOlder(version) ? 'Roll back' : 'Deploy';
      const attributes = {
        class: style,
        'aria-label': `${label}${isOlder(version) ? ' to' : ''} version ${version.number}`,
      };
      return version !== live && h('button', { ...attributes, onclick: () => deploy(version) }, label);
    },
  };
}

export function versionList(history, shown, deploy) {
  const item = (version) => {
    const { id, versionId, number, createdAt, size, comment } = version;
    const link = h('a', { href: `#/templates/${id}/${versionId}` }, `Version ${number}`);
    return h(
      'li',
      { class: 'row spread', 'aria-current': version === shown && 'true' },
      h(
        'div',
        {},
        h('div', { class: 'row' }, link, history.badge(version)),
        h('small', {}, `${formatDate(createdAt)} · ${formatSize(size)}`),
        comment && h('p', {}, comment),
      ),
      deploy && history.deployButton(version, deploy),
    );
  };
  return h('ul', { class: 'versions' }, history.versions.map(item));
}
