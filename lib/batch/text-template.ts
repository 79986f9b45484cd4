import type { Engine, RenderOptions } from '../engine/api.js';
import { PlatenError, type Problem, TemplateError } from '../problems/problem.js';

/** A short text with tags, such as a file name or the subject of a mail. */
export interface TextTemplate {
  schema: unknown;
  fill(data: unknown, complement: object): Promise<string>;
}

/** `what` starts each message about it. */
export async function compileText(
  engine: Pick<Engine, 'compile'>,
  text: string,
  what: string,
  { extension = 'txt', schema, ...options }: RenderOptions,
  warn: (problem: Problem) => void,
): Promise<TextTemplate> {
  if (text.trim() === '') return { schema: {}, fill: async () => text };
  const named = (problem: Problem): Problem => ({ ...problem, message: `${what}: ${problem.message}` });
  const rethrow = (error: unknown): never => {
    throw error instanceof PlatenError ? new TemplateError(error.problems.map(named), { cause: error }) : error;
  };
  const template = await engine.compile(Buffer.from(text), { ...options, extension }).catch(rethrow);
  return {
    schema: template.inspect().schema,
    async fill(data, complement) {
      const { content, warnings } = await template.render(data, { complement }).catch(rethrow);
      for (const warning of warnings) warn(named(warning));
      return content.toString();
    },
  };
}
