import { PlatenError } from '../../problems/problem.js';
import type { CompileFormat } from '../format.js';

export const compile: CompileFormat = ({ extension }) => {
  throw new PlatenError({ code: 'unsupported-format', message: `.${extension} templates cannot be filled yet.` });
};
