import { h } from './dom.js';

/** Tabs that arrow keys move between. `panels` maps each label to its content. */
export function createTabs(panels, first) {
  const labels = Object.keys(panels);
  const bodies = labels.map((label, index) =>
    h('div', { role: 'tabpanel', id: `panel-${index}`, 'aria-labelledby': `tab-${index}` }, panels[label]),
  );
  const tabs = labels.map((label, index) =>
    h(
      'button',
      { role: 'tab', id: `tab-${index}`, 'aria-controls': `panel-${index}`, onclick: () => select(index) },
      label,
    ),
  );

  function select(chosen) {
    tabs.forEach((tab, index) => {
      tab.setAttribute('aria-selected', index === chosen);
      tab.tabIndex = index === chosen ? 0 : -1;
      bodies[index].hidden = index !== chosen;
    });
  }

  function onkeydown(event) {
    const at = tabs.indexOf(event.target);
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1 + tabs.length, Home: 0, End: tabs.length - 1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    select(next % tabs.length);
    tabs[next % tabs.length].focus();
  }

  select(Math.max(0, labels.indexOf(first)));
  return [h('div', { role: 'tablist', onkeydown }, tabs), bodies];
}
