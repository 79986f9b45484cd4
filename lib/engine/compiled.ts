import { Compilation, type CompileSettings, withoutRepeats } from '../compiler/compilation.js';
import { Part } from '../compiler/dialect.js';
import { bindAssignment } from '../executor/assignments.js';
import { Binder } from '../executor/binder.js';
import type { Run, Step } from '../executor/run.js';
import { Program } from '../executor/scope.js';
import { prepareFormatters } from '../formats/features/formatters.js';
import type { Fill, TemplateFile } from '../formats/format.js';
import { loadFormat } from '../formats/index.js';
import { plainDialect } from '../formats/text/dialects.js';
import { Text } from '../markup/tree.js';
import type { Problem } from '../problems/problem.js';
import { Lru } from './lru.js';
import type { Validate } from './schema.js';

/** A template's plan. It holds no data and no options of a render, so any number of renders can share it. */
export class Compiled {
  readonly warnings: Problem[];
  readonly translates: boolean;
  private readonly names = new Lru<string, Step>(16);

  private constructor(
    readonly extension: string,
    readonly compilation: Compilation,
    private readonly program: Program,
    readonly fill: Fill,
    private readonly assignments: readonly ((run: Run) => void)[],
    readonly validate: Validate | undefined,
  ) {
    this.warnings = withoutRepeats(compilation.warnings);
    this.translates = compilation.tags.some(
      (tag) => tag.call('t') || /"kind":"translat/.test(JSON.stringify([tag.subject, tag.calls])),
    );
  }

  static async from(file: TemplateFile, settings: CompileSettings): Promise<Compiled> {
    const compile = await loadFormat(file);
    const compilation = new Compilation(settings);
    const program = new Program(settings.formatters, compilation);
    const fill = await compile(file, compilation, new Binder({ program, frames: [] }));
    const assignments = compilation.assignments.map((tag) => bindAssignment(tag, program));
    compilation.throwErrors();
    await prepareFormatters(compilation);
    const validate = compilation.schema && (await import('./schema.js')).compileSchema(compilation.schema);
    return new Compiled(file.extension, compilation, program, fill, assignments, validate);
  }

  /** Runs the `set` tags. */
  assign(run: Run): void {
    for (const assignment of this.assignments) assignment(run);
  }

  /** Fills a `reportName`, which may use the template's aliases. */
  name(reportName: string, run: Run): string {
    return run.capture(this.names.get(reportName) ?? this.names.set(reportName, this.compileName(reportName)));
  }

  private compileName(reportName: string): Step {
    const compilation = new Compilation(
      { ...this.compilation.settings, delimiters: undefined, syntax: undefined },
      this.compilation.aliases,
    );
    const part = new Part('reportName', 'reportName', { ...plainDialect, isHandWritten: false }, [
      new Text(reportName, reportName),
    ]);
    compilation.findTags([part]);
    compilation.structure(part);
    const step = new Binder({ program: this.program, frames: [] }).nodes(part.children);
    compilation.throwErrors();
    return step;
  }
}
