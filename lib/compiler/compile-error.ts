import { type Problem, TemplateError } from '../problems/problem.js';

/** Carries the warnings too, so that a check can list all that is wrong at once. */
export class CompileError extends TemplateError {
  constructor(
    errors: Problem[],
    readonly warnings: Problem[],
  ) {
    super(errors);
  }
}
