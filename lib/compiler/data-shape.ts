// The shape of the data that a template reads, as a JSON Schema and as a sample.
import type { Formatters } from '../../formatters/formatter.js';
import { toNumber } from '../../formatters/values.js';
import type { Call, Filter, Operand, Path, Selector } from '../parser/ast.js';
import { resolvePath, surroundingsOf } from '../parser/paths.js';
import { baseOf, type Copy, copiesOf, origin, shapeKey } from './copies.js';
import { literal, type Tag } from './plan.js';

const SAMPLE_ITEMS = 2;
const MOST_SAMPLE_ITEMS = 100;
const DATE_PATTERN_ARGUMENT: Readonly<Record<string, number>> = {
  formatD: 1,
  convDate: 0,
  addD: 2,
  subD: 2,
  startOfD: 1,
  endOfD: 1,
  diffD: 2,
};
/** Values that these formatters can read, where any text would not do. */
const SAMPLES: Readonly<Record<string, unknown>> = {
  formatR: 'FR',
  color: '#336699',
  bindColor: '#336699',
  defaultURL: 'https://example.com/',
  chart: {
    type: 'echarts@v5',
    option: { xAxis: { data: ['A', 'B'] }, yAxis: {}, series: [{ type: 'bar', data: [1, 2] }] },
  },
};

interface Field {
  keys: Map<string, Field>;
  item?: Field;
  kind?: 'number' | 'date' | 'text' | 'array';
  example?: unknown;
  isRequired: boolean;
  /** How many items its indexes need, and the filters that some item must pass. */
  length: number;
  searches: Filter[][];
}

const newField = (): Field => ({ keys: new Map(), isRequired: false, length: SAMPLE_ITEMS, searches: [] });

export class DataShape {
  private readonly root = newField();
  /** Paths that `set` fills, which the data need not have. */
  private readonly assigned: string[];
  private readonly copies: Copy[];

  constructor(
    tags: readonly Tag[],
    private readonly formatters: Formatters,
  ) {
    this.assigned = tags.flatMap((tag) => {
      const target = tag.call('set')?.args[0];
      return target?.kind === 'path' ? shapeKey(resolvePath(target.path, baseOf(tag))) : [];
    });
    this.copies = tags.flatMap(copiesOf);
    for (const tag of tags) this.read(tag);
  }

  schema(): Record<string, unknown> {
    return {
      $schema: 'https://json-schema.org/draft/2020-12/schema',
      ...(this.root.item ? {} : { type: 'object' }),
      ...schemaOf(this.root),
    };
  }

  sample(): unknown {
    return this.root.item || this.root.keys.size > 0 ? sampleOf(this.root, 'value', 0) : {};
  }

  private read(tag: Tag): void {
    if (
      tag.call('showEnd', 'hideEnd') ||
      tag.levels.some((level) => level.selector.iterator?.next && level.selector.filters.length === 0)
    )
      return;
    const base = baseOf(tag);
    const isTested =
      tag.call('showBegin', 'hideBegin', 'drop', 'keep') ||
      tag.calls.some(({ name }) => this.formatters[name]?.acceptsAbsent);
    let subject = tag.path && this.visit(tag.path, undefined, !isTested);
    if (subject) subject.example ??= tag.example ?? SAMPLES[tag.binding?.name ?? ''];
    for (const call of tag.calls) {
      if (call.name === 'set') break;
      const { reads, acceptsAbsent, arithmetic, sampleArguments } = this.formatters[call.name] ?? {};
      const fields = call.args.flatMap(pathsIn).map((path) => this.visit(path, base, !acceptsAbsent));
      for (const field of fields) if (field && (arithmetic || call.name === 'diffD')) field.kind ??= reads;
      call.args.forEach((operand, at) => {
        const field = operand.kind === 'path' ? this.visit(operand.path, base, false) : undefined;
        if (field) field.example ??= sampleArguments?.[at];
        if (field && typeof sampleArguments?.[at] === 'number') field.kind ??= 'number';
      });
      if (subject) describe(subject, call, reads);
      if (['and', 'or', 'print'].includes(call.name)) subject = fields[0] ?? subject;
      else if (!/^(?:if|show$|elseShow$)/.test(call.name)) subject = undefined;
    }
  }

  private visit(written: Path, base: Path | undefined, isRequired: boolean, from = this.root): Field | undefined {
    const path = from === this.root ? origin(resolvePath(written, base), this.copies) : resolvePath(written, base);
    const key = shapeKey(path);
    if (
      path.root === 'c' ||
      this.assigned.some((each) => key === each || key.startsWith(`${each}.`) || key.startsWith(`${each}[`))
    )
      return undefined;
    let field = from;
    for (const [at, step] of path.steps.entries()) {
      if (step.kind === 'selector')
        field = this.select(
          field,
          step,
          base && !base.steps.includes(step)
            ? base
            : surroundingsOf({ root: path.root, steps: path.steps.slice(0, at) }),
        );
      else if (step.kind === 'key') {
        if (!field.keys.has(step.key)) field.keys.set(step.key, newField());
        field = field.keys.get(step.key) as Field;
      }
      field.isRequired ||= isRequired;
    }
    return field;
  }

  private select(list: Field, { filters, iterator }: Selector, base: Path): Field {
    list.item ??= newField();
    for (const { path } of iterator?.sort ?? []) this.visit(path, undefined, false, list.item);
    for (const { left, comparison, right } of filters) {
      for (const path of pathsIn(right)) this.visit(path, base, false);
      const number = right.kind === 'text' ? toNumber(right.text) : undefined;
      const field = left === 'index' ? undefined : this.visit(left, undefined, false, list.item);
      if (field && number !== undefined && /[<>]/.test(comparison)) field.kind ??= 'number';
      if (left === 'index') list.length = Math.min(MOST_SAMPLE_ITEMS, Math.max(list.length, Math.abs(number ?? 0) + 1));
    }
    const search = JSON.stringify(filters);
    if (filters.some(({ left }) => left !== 'index') && !list.searches.some((each) => JSON.stringify(each) === search))
      list.searches.push(filters);
    return list.item;
  }
}

function pathsIn(operand: Operand): Path[] {
  if (operand.kind === 'arithmetic') return [...pathsIn(operand.left), ...pathsIn(operand.right)];
  return operand.kind === 'path' ? [operand.path] : [];
}

function describe(field: Field, call: Call, reads: Field['kind']): void {
  const written = literal(call, 0);
  const pattern = literal(call, DATE_PATTERN_ARGUMENT[call.name] ?? -1);
  if (pattern && /^[xX]$|Y.*[MD]|[MD].*Y/.test(pattern)) field.example ??= dateIn(pattern);
  else if (reads && (!field.kind || field.kind === 'text')) field.kind = reads;
  if (call.name === 'ifEQ' && written !== undefined && !field.kind) field.example ??= parsed(written);
  if (/^if[GL]TE?$/.test(call.name) && toNumber(written) !== undefined) field.kind ??= 'number';
  field.example ??= SAMPLES[call.name];
}

function dateIn(pattern: string): string | number {
  if (/^x$/i.test(pattern)) return pattern === 'X' ? 1709630100 : 1709630100000;
  const parts: Record<string, string> = {
    YYYY: '2024',
    YY: '24',
    MMMM: 'November',
    MMM: 'Nov',
    MM: '11',
    M: '11',
    DD: '15',
    D: '15',
    A: 'AM',
    a: 'am',
    ZZ: '+0000',
    Z: '+00:00',
    SSS: '000',
  };
  return pattern.replace(/Y+|M+|D+|[Hhms]+|S+|Z+|[Aa]/g, (token) => parts[token] ?? '10');
}

const parsed = (text: string): unknown =>
  text === 'true' || text === 'false' ? text === 'true' : String(Number(text)) === text ? Number(text) : text;

/** `list.length` reads the list, not a key of it. */
const isList = (field: Field): boolean => !!field.item || field.kind === 'array';
const isEntries = (item: Field | undefined): boolean =>
  !!item?.keys.size && [...item.keys.keys()].every((key) => key === 'att' || key === 'val');

function schemaOf(field: Field): Record<string, unknown> {
  const { item, keys, kind } = field;
  if (isEntries(item)) return { type: 'object', additionalProperties: schemaOf(item?.keys.get('val') ?? newField()) };
  if (isList(field)) return { type: 'array', ...(item && { items: schemaOf(item) }) };
  if (keys.size > 0) {
    const required = [...keys].filter(([, each]) => each.isRequired).map(([key]) => key);
    const properties = Object.fromEntries([...keys].map(([key, each]) => [key, schemaOf(each)]));
    if (keys.size === 1 && keys.has('length')) return {};
    return { type: 'object', properties, ...(required.length > 0 && { required }) };
  }
  if (kind === 'number') return { type: 'number' };
  return kind === 'date' ? { type: 'string', description: 'A date in ISO 8601' } : {};
}

function sampleOf(field: Field, name: string, index: number, depth = 0): unknown {
  const { item, keys, kind, example } = field;
  if (isEntries(item))
    return Object.fromEntries(
      [0, 1].map((at) => [`key${at + 1}`, sampleOf(item?.keys.get('val') ?? newField(), name, at, depth + 1)]),
    );
  if (isList(field)) {
    // Lists inside lists multiply, so deep ones get one item.
    const length = depth > 5 ? 1 : Math.max(field.length, field.searches.length);
    return Array.from({ length }, (_, at) =>
      satisfy(sampleOf(item ?? newField(), name, at, depth + 1), field.searches[at] ?? []),
    );
  }
  if (keys.size > 0)
    return Object.fromEntries([...keys].map(([key, each]) => [key, sampleOf(each, key, index, depth)]));
  if (kind === 'number') return typeof example === 'number' && example !== 0 ? example : index + 1;
  if (kind === 'date') return new Date(Date.UTC(2024, 2, 5 + index)).toISOString().slice(0, 10);
  return example ?? (depth > 0 ? `${name} ${index + 1}` : name);
}

/** Changes a sample item so that it passes these filters. */
function satisfy(item: unknown, filters: readonly Filter[]): unknown {
  for (const { left, comparison, right } of filters) {
    if (left === 'index' || right.kind !== 'text' || comparison === '!=') continue;
    const keys = left.steps.map((step) => (step.kind === 'key' ? step.key : ''));
    const own = (holder: unknown, key: string): unknown => Object.getOwnPropertyDescriptor(holder ?? {}, key)?.value;
    const holder = keys.slice(0, -1).reduce(own, item);
    const number = toNumber(right.text);
    const value =
      number === undefined || comparison.endsWith('=')
        ? right.text && parsed(right.text)
        : number + (comparison === '>' ? 1 : -1);
    if (typeof holder === 'object' && own(holder, keys.at(-1) ?? '') !== undefined)
      Object.defineProperty(holder, keys.at(-1) as string, { value });
  }
  return item;
}
