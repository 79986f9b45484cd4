import type { Accumulator, Aggregation } from '../../formatters/formatter.js';
import { equalityKey, toText } from '../../formatters/values.js';
import type { Site } from '../compiler/site.js';
import type { Evaluate, Run } from './run.js';
import type { Frame, Scope } from './scope.js';
import { forEachRow } from './selection.js';

export interface AggregateParts {
  aggregation: Aggregation;
  site: Site;
  /** The value of one row. */
  input: Evaluate;
  /** Whether a row counts. */
  passes: Evaluate<boolean> | undefined;
  parameters: Evaluate[];
  partitions: Evaluate[];
  /** The `[]` of the tag's own path. */
  ranges: Frame[];
  /** The frames that all of these read. */
  reads: Set<Frame>;
}

/** Each aggregate is computed once for each render, or once for each item of the loops that it reads. */
export function bindAggregate(parts: AggregateParts, scope: Scope): Evaluate {
  const { aggregation, ranges, partitions, reads } = parts;
  for (const frame of reads) for (const needed of frame.needs) reads.add(needed);
  const read = scope.frames.filter((frame) => reads.has(frame));
  if (aggregation.cumulative) return bindRunning(parts, read.length > 0 ? read : scope.frames);
  return ranges.length > 0 && partitions.length === 0 ? bindWithinRow(parts, read) : bindOverRows(parts, read);
}

function start(run: Run, { aggregation, parameters, site }: AggregateParts): Accumulator {
  run.context.site = site;
  return aggregation.start.apply(
    run.context,
    parameters.map((parameter) => parameter(run)),
  );
}

function feed(
  run: Run,
  accumulator: Accumulator,
  { ranges, input, passes, site }: AggregateParts,
  spreads = false,
): void {
  if (passes && !passes(run)) return;
  forEachRow(run, ranges, () => {
    const value = input(run);
    run.context.site = site;
    if (spreads && Array.isArray(value)) for (const item of value) accumulator.add(item);
    else accumulator.add(value);
  });
}

function partitionKey(run: Run, partitions: readonly Evaluate[]): unknown {
  if (partitions.length < 2) return equalityKey(partitions[0]?.(run));
  return JSON.stringify(partitions.map((partition) => toText(partition(run))));
}

/** Feeds the current row to its partition's accumulator. */
function feedPartition(
  run: Run,
  accumulators: Map<unknown, Accumulator>,
  parts: AggregateParts,
  spreads: boolean,
): Accumulator {
  const key = partitionKey(run, parts.partitions);
  const accumulator = accumulators.get(key) ?? start(run, parts);
  accumulators.set(key, accumulator);
  feed(run, accumulator, parts, spreads);
  return accumulator;
}

function bindWithinRow(parts: AggregateParts, read: readonly Frame[]): Evaluate {
  const last = (): { row?: unknown[]; result?: unknown } => ({});
  return (run) => {
    const memory = run.state(last);
    const row = read.flatMap(({ slot }) => [run.indexes[slot], [run.items[slot]]].flat());
    if (!memory.row?.every((each, at) => Object.is(each, row[at]))) {
      const accumulator = start(run, parts);
      feed(run, accumulator, parts);
      memory.result = accumulator.result();
      memory.row = row;
    }
    return memory.result;
  };
}

function bindOverRows(parts: AggregateParts, read: readonly Frame[]): Evaluate {
  // With no brackets at all, as in {d.amounts:aggSum}, the value is the list.
  const spreads = read.length + parts.ranges.length === 0;
  const totals = (run: Run): Map<unknown, unknown> => {
    const accumulators = new Map<unknown, Accumulator>();
    forEachRow(run, read, () => feedPartition(run, accumulators, parts, spreads), true);
    return new Map([...accumulators].map(([key, accumulator]) => [key, accumulator.result()]));
  };
  return (run) => run.state(totals).get(partitionKey(run, parts.partitions));
}

/** All rows are computed ahead, so a row that is evaluated twice, or hidden, does not move the others. */
function bindRunning(parts: AggregateParts, read: readonly Frame[]): Evaluate {
  const rowOf = (run: Run, results: unknown[]): unknown[] => {
    let row = results;
    for (let depth = 0; depth < read.length - 1; depth++) {
      const position = run.positions[(read[depth] as Frame).slot] as number;
      row[position] ??= [];
      row = row[position] as unknown[];
    }
    return row;
  };
  const slot = read.at(-1)?.slot;
  const positionOf = (run: Run): number => (slot === undefined ? 0 : (run.positions[slot] as number));
  const all = (run: Run): unknown[] => {
    const results: unknown[] = [];
    const accumulators = new Map<unknown, Accumulator>();
    forEachRow(run, read, () => {
      rowOf(run, results)[positionOf(run)] = feedPartition(run, accumulators, parts, false).result();
    });
    return results;
  };
  return (run) => rowOf(run, run.state(all))[positionOf(run)];
}
