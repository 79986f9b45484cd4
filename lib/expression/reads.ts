import { FUNCTIONS, receiverOf } from './library.js';
import { childrenOf, type Expression, fixedKey, parameterNames, pathOf } from './syntax.js';

/** A path that an expression reads. `[]` stands for any item of a list. */
export interface Read {
  path: string[];
  kind?: 'number' | 'array' | undefined;
}

type Parameters = ReadonlyMap<string, string[] | undefined>;

const NUMERIC = new Set(['-', '*', '/', '%', '**']);

/** What an expression reads, without any data. */
export function readsOf(node: Expression, kind?: Read['kind'], parameters: Parameters = new Map()): Read[] {
  if (FUNCTIONS.has(pathOf(node)?.join('.') ?? '')) return [];
  if (pathOf(node)) {
    const path = resolve(node, parameters);
    if (!path) return [];
    return path.length > 1 && path.at(-1) === 'length'
      ? [{ path: path.slice(0, -1), kind: 'array' }]
      : [{ path, kind }];
  }
  if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
    if (pathOf(node.callee.object)?.join() === 'Math')
      return node.arguments.flatMap((a) => readsOf(a, 'number', parameters));
    if (!FUNCTIONS.has(pathOf(node.callee)?.join('.') ?? '')) {
      const method = fixedKey(node.callee) ?? '';
      const list = listOf(node.callee.object, parameters);
      const inArguments = node.arguments.flatMap((argument) => {
        if (argument.type !== 'ArrowFunctionExpression') return readsOf(argument, undefined, parameters);
        const inner = new Map(parameters);
        for (const [index, name] of parameterNames(argument.params).entries()) {
          inner.set(name, list && index === (method === 'reduce' ? 1 : 0) ? [...list, '[]'] : undefined);
        }
        return readsOf(argument.body, method === 'reduce' ? 'number' : undefined, inner);
      });
      return [...readsOf(node.callee.object, receiverOf(method), parameters), ...inArguments];
    }
  }
  const isNumeric = node.type === 'BinaryExpression' && (NUMERIC.has(node.operator) || childrenOf(node).some(isNumber));
  const inherited = node.type === 'BinaryExpression' && kind === 'number' ? kind : undefined;
  return childrenOf(node).flatMap((child) => readsOf(child, isNumeric ? 'number' : inherited, parameters));
}

function isNumber(node: Expression): boolean {
  return node.type === 'Literal' && typeof node.value === 'number';
}

function resolve(node: Expression, parameters: Parameters): string[] | undefined {
  const [root, ...keys] = pathOf(node) ?? [];
  if (root === undefined) return undefined;
  const start = parameters.has(root) ? parameters.get(root) : [root];
  return start && [...start, ...keys.map((key) => (/^\d+$/.test(key) ? '[]' : key))];
}

/** The list whose items a chain such as `list.filter(…).slice(0, 3)` hands on. */
function listOf(node: Expression, parameters: Parameters): string[] | undefined {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return resolve(node, parameters);
  return ['filter', 'slice'].includes(fixedKey(node.callee) ?? '') ? listOf(node.callee.object, parameters) : undefined;
}
