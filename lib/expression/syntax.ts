import { PlatenError } from '../problems/problem.js';

/** The part of JavaScript's syntax that is interpreted, in the shape that jsep gives it. */
export type Expression =
  | { type: 'Literal'; value: unknown }
  | { type: 'Identifier'; name: string }
  | { type: 'ArrayExpression'; elements: Expression[] }
  | { type: 'TemplateLiteral'; quasis: { value: { cooked: string } }[]; expressions: Expression[] }
  | { type: 'UnaryExpression'; operator: string; argument: Expression }
  | { type: 'BinaryExpression'; operator: string; left: Expression; right: Expression }
  | { type: 'ConditionalExpression'; test: Expression; consequent: Expression; alternate: Expression }
  | { type: 'ArrowFunctionExpression'; params: Expression[] | null; body: Expression }
  | Member
  | Call;

export interface Member {
  type: 'MemberExpression';
  object: Expression;
  property: Expression;
  computed: boolean;
  optional?: boolean;
}

export interface Call {
  type: 'CallExpression';
  callee: Expression;
  arguments: Expression[];
}

/** The key of `a.b` or `a['b']`, or undefined when only the data can tell it. */
export function fixedKey({ computed, property }: Member): string | undefined {
  if (!computed && property.type === 'Identifier') return property.name;
  return property.type === 'Literal' ? String(property.value) : undefined;
}

/** The keys of `a.b[0]`, or undefined for anything but a plain path. */
export function pathOf(node: Expression): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  if (node.type !== 'MemberExpression') return undefined;
  const key = fixedKey(node);
  const parent = pathOf(node.object);
  return key === undefined || parent === undefined ? undefined : [...parent, key];
}

export function childrenOf(node: Expression): Expression[] {
  switch (node.type) {
    case 'ArrayExpression':
      return node.elements;
    case 'TemplateLiteral':
      return node.expressions;
    case 'UnaryExpression':
      return [node.argument];
    case 'BinaryExpression':
      return [node.left, node.right];
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate];
    case 'ArrowFunctionExpression':
      return [node.body];
    case 'MemberExpression':
      return node.computed ? [node.object, node.property] : [node.object];
    case 'CallExpression':
      return [node.callee, ...node.arguments];
    default:
      return [];
  }
}

export function parameterNames(params: Expression[] | null): string[] {
  return (params ?? []).map((param) => (param.type === 'Identifier' ? param.name : ''));
}

/** The caller adds where the expression stands. */
export function expressionError(message: string): PlatenError {
  return new PlatenError({ code: 'bad-expression', message });
}
