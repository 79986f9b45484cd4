// The shape of the data that a template reads.
import type { FormatterSettings, Formatters } from '../../../formatters/formatter.js';
import { toNumber } from '../../../formatters/values.js';
import type { Call, Operand, Path, Selector } from '../../parser/ast.js';
import { resolvePath, surroundingsOf } from '../../parser/paths.js';
import { literal, type Tag } from '../plan.js';
import { baseOf, Copies, prefixKeys, shapeKey, targetOf } from './copies.js';
import { type Field, newField, valueOfText } from './field.js';

type Enums = FormatterSettings['enum'];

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

export class DataShape {
  readonly root = newField();
  /** Paths that `set` fills, which the data need not have. */
  private readonly assigned: ReadonlySet<string>;
  private readonly copies: Copies;

  constructor(
    tags: readonly Tag[],
    private readonly formatters: Formatters,
    private readonly enums: Enums = {},
  ) {
    this.assigned = new Set(tags.flatMap((tag) => targetOf(tag) ?? []).map(shapeKey));
    this.copies = new Copies(tags);
    for (const tag of tags) this.read(tag);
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
      if (subject) describe(subject, call, reads, this.enums);
      if (['and', 'or', 'print'].includes(call.name)) subject = fields[0] ?? subject;
      else if (!/^(?:if|show$|elseShow$|substr$|slice$)/.test(call.name)) subject = undefined;
    }
  }

  private visit(written: Path, base: Path | undefined, isRequired: boolean, from = this.root): Field | undefined {
    const path = from === this.root ? this.copies.origin(resolvePath(written, base)) : resolvePath(written, base);
    if (path.root === 'c' || prefixKeys(path).some((key) => this.assigned.has(key))) return undefined;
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

function describe(field: Field, call: Call, reads: Field['kind'], enums: Enums): void {
  const written = literal(call, 0);
  const pattern = literal(call, DATE_PATTERN_ARGUMENT[call.name] ?? -1);
  if (pattern && /^[xX]$|Y.*[MD]|[MD].*Y/.test(pattern)) field.example ??= dateIn(pattern);
  else if (reads && (!field.kind || field.kind === 'text')) field.kind = reads;
  if (call.name === 'ifEQ' && written !== undefined && !field.kind) field.example ??= valueOfText(written);
  if (/^if[GL]TE?$/.test(call.name) && toNumber(written) !== undefined) field.kind ??= 'number';
  if (call.name === 'convEnum') field.example ??= Object.keys(Object(enums[written ?? ''])).map(valueOfText)[0];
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
