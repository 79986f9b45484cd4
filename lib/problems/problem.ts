/** A warning or an error. */
export interface Problem {
  /** Stable and in kebab case, such as `unknown-formatter`. */
  code: string;
  /** What is wrong, where a person finds it, and what to write instead. */
  message: string;
  /** The file inside the package, such as `word/footer1.xml`. */
  part?: string;
  /** The tag as its author wrote it. */
  tag?: string;
  /** The text around the tag, with a line of marks under it. */
  excerpt?: string;
}

/** Every error that Platen throws on purpose. */
export class PlatenError extends Error {
  override name = 'PlatenError';
  /** The code of the first problem. */
  readonly code: string;
  readonly problems: Problem[];

  constructor(problems: Problem | Problem[], options?: ErrorOptions) {
    const list = Array.isArray(problems) ? problems : [problems];
    super(summarize(list), options);
    this.problems = list;
    this.code = list[0]?.code ?? 'unknown';
  }
}

/** The template, or the data that it was given, has mistakes. `problems` lists them all. */
export class TemplateError extends PlatenError {
  override name = 'TemplateError';
}

function summarize(problems: Problem[]): string {
  const messages = problems.map((problem) => problem.message);
  return messages.length === 1 ? messages.join('') : `${messages.length} problems:\n- ${messages.join('\n- ')}`;
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
