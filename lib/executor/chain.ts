// A tag's value: its path, then its formatters, with an aggregator between any two stretches of them.
import type { Formatter } from '../../formatters/formatter.js';
import { DIRECTIVES } from '../compiler/carbone-tags.js';
import type { Loop, Tag } from '../compiler/plan.js';
import type { Call, Path, Selector } from '../parser/ast.js';
import { arrayKey, pathText, resolvePath, surroundingsOf } from '../parser/paths.js';
import { messageOf, PlatenError } from '../problems/problem.js';
import { bindAggregate } from './aggregates.js';
import { bindOperand, type Setting } from './paths.js';
import type { Evaluate, Run } from './run.js';
import { type Frame, findFrame, type Scope } from './scope.js';
import { bindLoop, bindTagFilters } from './selection.js';

interface Link {
  name: string;
  afterShow: boolean;
  apply(run: Run, value: unknown): unknown;
}

/** Nothing after `drop`, `set` or a block's formatter runs. */
function callsOf(tag: Tag): Call[] {
  const directive = tag.calls.findIndex(({ name }) => DIRECTIVES.includes(name));
  return directive === -1 ? tag.calls : tag.calls.slice(0, directive);
}

const formatterOf = (call: Call, scope: Scope): Formatter => scope.program.formatters[call.name] as Formatter;

export function aggregates(tag: Tag, scope: Scope): boolean {
  return callsOf(tag).some((call) => formatterOf(call, scope).aggregation);
}

/** Where a tag's arguments are written. */
export function argumentSetting(tag: Tag, scope: Scope): Setting {
  const { path } = tag;
  return {
    scope,
    subject: path,
    base: path ? surroundingsOf(resolvePath(path)) : { root: 'd', steps: [] },
    site: tag.site,
  };
}

/** A frame for each pair of brackets in the tag's path that `isRange` picks, and the scope inside them. */
export function bindRanges(tag: Tag, outer: Scope, isRange: (selector: Selector) => boolean): [Frame[], Scope] {
  const ranges: Frame[] = [];
  const { root, steps } = tag.path ?? ({ root: 'd', steps: [] } satisfies Path);
  const scopeSoFar = (): Scope => ({ ...outer, frames: [...outer.frames, ...ranges] });
  steps.forEach((selector, at) => {
    if (selector.kind !== 'selector' || !isRange(selector)) return;
    const array = resolvePath({ root, steps: steps.slice(0, at) });
    const iterator = selector.iterator ?? { next: false, sort: [], distinct: false };
    const members = tag.calls.some((call) => outer.program.formatters[call.name]?.acceptsAbsent) ? [] : [tag];
    const loop: Loop = { key: arrayKey(array), array, iterator, selectors: [selector], members };
    ranges.push(bindLoop(loop, scopeSoFar(), selector.iterator ? loop.key : selector));
  });
  return [ranges, scopeSoFar()];
}

/** After it returns, the run's context holds the outcome of the chain's last tests. */
export function bindValue(tag: Tag, outer: Scope): Evaluate {
  const reads = new Set<Frame>();
  const scope = { ...outer, reads };
  const calls = callsOf(tag);
  const isAggregated = aggregates(tag, scope);
  let [ranges, inner] = bindRanges(
    tag,
    scope,
    (selector) => isAggregated && !selector.iterator && !findFrame(scope, selector),
  );
  if (!isAggregated) warnOfEmptyBrackets(tag, scope);
  const isTested =
    tag.section ||
    tag.call('showBegin', 'hideBegin', 'drop', 'keep') ||
    calls.some((call) => formatterOf(call, scope).acceptsAbsent);
  const passes = bindTagFilters(tag, scope);
  let value = bindOperand(tag.subject, { scope: inner, subject: tag.path, site: isTested ? undefined : tag.site });
  let links: Link[] = [];
  for (const call of calls) {
    const { aggregation } = formatterOf(call, scope);
    if (!aggregation) {
      links.push(bindLink(call, argumentSetting(tag, inner)));
      continue;
    }
    const count = aggregation.parameters ?? 0;
    const parameters = call.args.slice(0, count).map((operand) => bindOperand(operand, argumentSetting(tag, scope)));
    const partitions = bindPartitions(tag, call.args.slice(count), inner, ranges);
    value = bindAggregate(
      { aggregation, site: tag.site, input: chain(tag, value, links), passes, parameters, partitions, ranges, reads },
      scope,
    );
    [ranges, inner, links] = [[], scope, []];
  }
  const result = links.length > 0 || isAggregated || tag.silent ? chain(tag, value, links) : value;
  if (!passes) return result;
  return (run) => {
    if (passes(run)) return result(run);
    run.context.isConditionTrue = null;
    return undefined;
  };
}

/** Formatters that write markup run last, also after a `show`, and are handed text that is escaped already. */
export function bindMarkup(tag: Tag, scope: Scope, escaped: (text: string) => string): Evaluate | undefined {
  const injecting = tag.calls.filter((call) => formatterOf(call, scope)?.canInjectXML);
  if (injecting.length === 0) return undefined;
  const value = bindValue(
    Object.assign(tag.clone(), { calls: tag.calls.filter((call) => !injecting.includes(call)) }),
    scope,
  );
  const input: Evaluate = (run) => {
    const found = value(run);
    return typeof found === 'string' ? escaped(found) : found;
  };
  return chain(
    tag,
    input,
    injecting.map((call) => bindLink(call, argumentSetting(tag, scope))),
  );
}

/** A partition that differs from item to item of a `[]` cannot pick one result, so the range is taken whole. */
function bindPartitions(tag: Tag, operands: Call['args'], scope: Scope, ranges: readonly Frame[]): Evaluate[] {
  const reads = new Set<Frame>();
  const partitions = operands.map((operand) => bindOperand(operand, argumentSetting(tag, { ...scope, reads })));
  if (ranges.some((range) => reads.has(range))) return [];
  for (const frame of reads) scope.reads?.add(frame);
  return partitions;
}

function warnOfEmptyBrackets(tag: Tag, scope: Scope): void {
  const isEmpty = tag.path?.steps.some(
    (step) => step.kind === 'selector' && !step.iterator && step.filters.length === 0,
  );
  if (!isEmpty || tag.call('set') || !tag.path) return;
  const message = `the [] in ${pathText(tag.path)} needs an aggregator such as aggSum, so only the first item is read. Write [i] to loop.`;
  scope.program.reporter.warn(tag.site, 'empty-brackets', message);
}

function bindLink(call: Call, setting: Setting): Link {
  const formatter = formatterOf(call, setting.scope);
  const args = call.args.map((operand) =>
    bindOperand(operand, formatter.acceptsAbsent ? { ...setting, site: undefined } : setting),
  );
  const [first, second] = args as [Evaluate, Evaluate];
  const appliers: Link['apply'][] = [
    (run, value) => formatter.call(run.context, value),
    (run, value) => formatter.call(run.context, value, first(run)),
    (run, value) => formatter.call(run.context, value, first(run), second(run)),
  ];
  const apply =
    appliers[args.length] ?? ((run, value) => formatter.call(run.context, value, ...args.map((arg) => arg(run))));
  return { name: call.name, afterShow: formatter.afterShow === true, apply };
}

function chain({ site }: Tag, input: Evaluate, links: readonly Link[]): Evaluate {
  return (run) => {
    let value = input(run);
    const { context } = run;
    context.site = site;
    context.isConditionTrue = null;
    context.isAndOperator = false;
    context.stopPropagation = false;
    context.convertedCurrency = undefined;
    for (const link of links) {
      try {
        if (!context.stopPropagation || link.afterShow) value = link.apply(run, value);
      } catch (error) {
        if (error instanceof PlatenError) throw error;
        run.fail(site, 'formatter-failed', `the formatter ${link.name} failed: ${messageOf(error)}`, error);
      }
    }
    return value;
  };
}
