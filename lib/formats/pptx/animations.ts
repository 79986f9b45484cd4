// PowerPoint repairs a slide whose animations name a missing shape or paragraph, or hold an empty list.
import { wrapNode } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import type { Element } from '../../markup/tree.js';
import { ownElements } from '../ooxml/copies.js';
import { named } from '../roles.js';
import type { ShapeRegister, Tally } from './shapes.js';

type IsLost = (tally: Tally) => boolean;

const isList = named('p:tnLst p:childTnLst p:subTnLst p:bldLst');
const isOptional = named('p:subTnLst p:bldLst');

/** Leaves out each effect whose target is not printed, and all that held nothing else. */
export function followAnimations(shapes: ShapeRegister): void {
  for (const timing of ownElements(shapes.part).filter(named('p:timing'))) {
    forgetBuilds(timing, shapes);
    const targets = new Map<string, (IsLost | undefined)[]>();

    const leaveOutIf = (element: Element, isLost: IsLost | undefined): void => {
      if (!isLost) return;
      const guard = new Dynamic((binder, children) => {
        const step = binder.nodes(children);
        return (run, out) => (isLost(shapes.tally(run)) ? undefined : step(run, out));
      });
      wrapNode(element, guard);
    };

    /** Undefined for what always stays. */
    const lossOf = (element: Element): IsLost | undefined => {
      const id = element.get('spid');
      if (id !== undefined) {
        const isBuild = element.name.startsWith('p:bld');
        const loss = isBuild
          ? all(targets.get(id) ?? [targetLoss(element, id, shapes)])
          : targetLoss(element, id, shapes);
        if (!isBuild && !targets.get(id)?.push(loss)) targets.set(id, [loss]);
        return loss;
      }
      const children = element.elements().map((child) => ({ child, loss: lossOf(child) }));
      for (const { child, loss } of children) if (isList(element) || isOptional(child)) leaveOutIf(child, loss);
      const losses = children.filter(({ child }) => !isOptional(child)).map(({ loss }) => loss);
      return isList(element) ? all(losses) : any(losses);
    };

    leaveOutIf(timing, lossOf(timing));
  }
}

/** A shape that became a picture keeps its effects, but only one with text may have a build. */
function forgetBuilds(timing: Element, shapes: ShapeRegister): void {
  const isPicture = (target: Element | undefined): boolean => shapes.shape(target?.get('spid') ?? '')?.name === 'p:pic';
  const builds = timing.findAll('p:bldP').filter(isPicture);
  if (builds.length === 0) return;
  for (const build of builds) build.remove();
  for (const list of timing.elements('p:bldLst')) if (list.elements().length === 0) list.remove();
  for (const effect of timing.findAll('p:cTn'))
    if (effect.attribute('grpId') && isPicture(effect.find('p:spTgt'))) effect.unset('grpId');
}

function targetLoss(target: Element, id: string, shapes: ShapeRegister): IsLost | undefined {
  const shape = shapes.shape(id);
  if (!shape) return undefined;
  const range = target.find('p:pRg');
  // A second example leaves fewer paragraphs even where nothing else varies.
  if (!range && !shapes.varies(shape)) return undefined;
  const copies = shapes.count(shape);
  if (!range) return (tally) => copies(tally) === 0;
  const paragraphs = (shape.element('p:txBody')?.elements('a:p') ?? []).map((each) => shapes.count(each));
  const last = Number(range.get('end'));
  return (tally) =>
    copies(tally) === 0 || last >= paragraphs.reduce((sum, count) => sum + count(tally), 0) / copies(tally);
}

function all(losses: readonly (IsLost | undefined)[]): IsLost | undefined {
  if (losses.length === 0 || losses.includes(undefined)) return undefined;
  return (tally) => losses.every((isLost) => isLost?.(tally));
}

function any(losses: readonly (IsLost | undefined)[]): IsLost | undefined {
  const possible = losses.filter((loss) => loss !== undefined);
  return possible.length > 0 ? (tally) => possible.some((isLost) => isLost(tally)) : undefined;
}
