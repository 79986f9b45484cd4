// Custom shows name slides, and connectors and animations name shapes. They follow what a render prints.
import { Cut, controlsOf, Repeat, wrapNode } from '../../../compiler/plan.js';
import { type Binder, computed, Dynamic } from '../../../executor/binder.js';
import type { Evaluate, Run } from '../../../executor/run.js';
import { Attribute, type Container, Element, Raw } from '../../../markup/tree.js';
import { hasGrown } from '../../slides/printed.js';

type BindTest = (binder: Binder) => Evaluate<boolean>;

const TARGET = 'smil:targetElement';
const printedIds = (): Set<string> => new Set();

/** The attribute's value in the copy that is being written, escaped. */
function bindValue(binder: Binder, attribute: Attribute): Evaluate<string> {
  const step = attribute.expanded && binder.nodes(attribute.children);
  return (run) => (step ? run.capture(step) : attribute.source);
}

/** Calls `printed` with the attribute's value each time that its element is printed. */
function watch(element: Element, attribute: Attribute, printed: (run: Run, value: string) => void): void {
  const watcher = new Dynamic((binder, children) => {
    const [step, value] = [binder.nodes(children), bindValue(binder, attribute)];
    return (run, out) => {
      const before = out.mark();
      step(run, out);
      if (hasGrown(out, before)) printed(run, value(run));
    };
  });
  wrapNode(element.parent instanceof Cut ? element.parent : element, watcher);
}

/** Call it once names are renewed. */
export function followTargets(body: Container): void {
  const pages = body.findAll('draw:page');
  for (const page of pages) followShapes(page);
  for (const show of body.findAll('presentation:show')) followShow(show, pages);
}

function followShapes(page: Element): void {
  const ids = new Map<string, Attribute>();
  for (const element of [page, ...descendantsOf(page)]) {
    const id = element.attribute('xml:id') ?? element.attribute('draw:id') ?? element.attribute('text:id');
    if (id) ids.set(id.value, id);
  }
  const watched = new Set<Attribute>();
  const mayBeGone = (reference: Attribute): boolean => {
    const id = ids.get(reference.value);
    if (!id || watched.has(id)) return true;
    if (!controlsOf(id).some((control) => control.isWithin(page))) return false;
    watched.add(id);
    watch(id.parent as Element, id, (run, value) => run.state(printedIds).add(value));
    return true;
  };

  for (const connector of page.findAll('draw:connector')) {
    for (const end of ['start', 'end']) {
      const reference = connector.attribute(`draw:${end}-shape`);
      if (reference && mayBeGone(reference)) letGo(connector, reference);
    }
  }
  /** Leaves out an effect whose target is not printed, and all that held nothing else. Undefined for what stays. */
  const lossOf = (node: Element): BindTest | undefined => {
    const target = node.attribute(TARGET);
    const losses = node.elements().filter(isAnimation).map(lossOf);
    let loss: BindTest;
    if (target && mayBeGone(target)) {
      loss = (binder) => {
        const id = bindValue(binder, target);
        return (run) => !run.state(printedIds).has(id(run));
      };
    } else if (losses.length > 0 && losses.every((each) => each !== undefined)) {
      loss = (binder) => {
        const tests = losses.map((bind) => bind(binder));
        return (run) => tests.every((isLost) => isLost(run));
      };
    } else return undefined;
    const guard = new Dynamic((binder, children) => {
      const [isLost, step] = [loss(binder), binder.nodes(children)];
      return (run, out) => (isLost(run) ? undefined : step(run, out));
    });
    wrapNode(node, guard);
    return loss;
  };
  for (const root of page.elements().filter(isAnimation)) lossOf(root);
}

const isAnimation = ({ name }: Element): boolean => name.startsWith('anim:') && name !== 'anim:param';

function descendantsOf(page: Element): Element[] {
  const found: Element[] = [];
  page.walk((node) => (node instanceof Element && node.name !== 'draw:glue-point' ? found.push(node) : true));
  return found;
}

/** The shape may come after its connector, so the attribute is written once the slide is complete. */
function letGo(connector: Element, reference: Attribute): void {
  const markup = new Dynamic(
    (binder) => {
      const value = bindValue(binder, reference);
      return (run, out) => {
        const id = value(run);
        out.later(() => (run.state(printedIds).has(id) ? ` ${reference.name}="${id}"` : ''));
      };
    },
    [new Raw('')],
  );
  connector.unset(reference.name);
  connector.addAttribute(new Attribute(reference.name, '', '', '', '')).setChildren([markup]);
}

/** A show has each copy of its slides. Neighbours in one loop keep the order in which they were printed. */
function followShow(show: Element, pages: readonly Element[]): void {
  const byName = new Map(pages.map((page) => [page.get('draw:name'), page]));
  const listed = (show.get('presentation:pages') ?? '').split(',').flatMap((name) => byName.get(name) ?? []);
  const groups: (() => string[])[] = [];
  const loopOf = (page: Element | undefined): unknown =>
    page && (controlsOf(page).findLast((each) => each instanceof Repeat) ?? page);
  for (const [at, page] of listed.entries()) {
    if (loopOf(listed[at - 1]) !== loopOf(page)) groups.push(() => []);
    const group = groups.at(-1) as () => string[];
    watch(page, page.attribute('draw:name') as Attribute, (run, name) => run.state(group).push(name));
  }
  show.set(
    'presentation:pages',
    computed(() => (run) => groups.flatMap((group) => run.state(group)).join()),
  );
}
