import { createRequire } from 'node:module';
import { suggestion } from '../problems/nearest.js';
import { messageOf } from '../problems/problem.js';
import { FUNCTIONS, METHOD_NAMES } from './library.js';
import { OPERATORS } from './operators.js';
import { type Call, childrenOf, type Expression, expressionError, fixedKey, pathOf } from './syntax.js';

const MAX_LENGTH = 4000;
const MAX_DEPTH = 200;
const LOGICAL = ['&&', '||', '??'];
const LEAVES = ['Literal', 'Identifier'];
const BRANCHES = ['Array', 'Unary', 'Binary', 'Conditional', 'Member', 'Call'].map((name) => `${name}Expression`);

interface Jsep {
  (source: string): Expression;
  plugins: { register(...plugins: unknown[]): void };
  addLiteral(name: string, value: unknown): void;
  addUnaryOp(name: string): void;
}

// Required on first use, so that a template with no expression never loads it. Setting it up twice changes nothing.
function loadJsep(): Jsep {
  const require = createRequire(import.meta.url);
  const jsep: Jsep = require('jsep');
  jsep.plugins.register(require('@jsep-plugin/template'), require('@jsep-plugin/arrow'));
  jsep.addLiteral('undefined', undefined);
  jsep.addUnaryOp('typeof');
  return jsep;
}

/** Throws `bad-expression` for text that is no expression, or that asks for more than the interpreter offers. */
export function parseExpression(source: string): Expression {
  if (source.trim() === '') throw expressionError('The expression is empty.');
  if (source.length > MAX_LENGTH) throw expressionError(`The expression is longer than ${MAX_LENGTH} characters.`);
  let tree: Expression;
  try {
    tree = loadJsep()(source);
  } catch (error) {
    const hint = /(?<![=!<>])=(?![=>])/.test(source) ? ' To compare two values, write ===.' : '';
    throw expressionError(`${error instanceof RangeError ? 'It is nested too deeply' : messageOf(error)}.${hint}`);
  }
  check(tree, 0);
  return tree;
}

function check(node: Expression | null, depth: number, isArgument = false): void {
  if (depth > MAX_DEPTH) throw expressionError('It is nested too deeply.');
  if (node?.type === 'ArrowFunctionExpression') {
    if (!isArgument) throw expressionError('A function can only be the argument of a method such as map.');
  } else if (!node || ![...LEAVES, ...BRANCHES, 'TemplateLiteral'].includes(node.type)) {
    throw expressionError('Write one expression that gives a value, with no statement, "new" or "this".');
  }
  if (node.type === 'BinaryExpression' && !OPERATORS.has(node.operator) && !LOGICAL.includes(node.operator)) {
    throw expressionError(`The operator ${node.operator} is not available.`);
  }
  if (node.type === 'UnaryExpression' && node.operator === '~')
    throw expressionError('The operator ~ is not available.');
  if (node.type === 'CallExpression') checkCall(node);
  for (const child of childrenOf(node)) check(child, depth + 1, node.type === 'CallExpression');
}

function checkCall({ callee }: Call): void {
  const path = pathOf(callee)?.join('.') ?? '';
  if (FUNCTIONS.has(path)) return;
  const method = callee.type === 'MemberExpression' ? fixedKey(callee) : undefined;
  if (method !== undefined && METHOD_NAMES.has(method)) return;
  const name = path.startsWith('Math.') ? path : (method ?? path);
  const meant = suggestion(name, [...METHOD_NAMES, ...FUNCTIONS.keys()]);
  throw expressionError(name ? `There is no function "${name}".${meant}` : 'Only a named function can be called.');
}
