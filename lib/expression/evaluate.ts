import { isNothing, toText } from '../../formatters/values.js';
import { messageOf, PlatenError } from '../problems/problem.js';
import { callMethod, FUNCTIONS } from './library.js';
import { checkSize, numberOf, OPERATORS } from './operators.js';
import {
  type Call,
  type Expression,
  expressionError,
  fixedKey,
  type Member,
  parameterNames,
  pathOf,
} from './syntax.js';

const MAX_STEPS = 1_000_000;
const EQUALITY = new Set(['==', '!=', '===', '!==']);

export interface Scope {
  /** The value of a bare name. */
  lookup(name: string): unknown;
  /** One key of a value that is not null. It decides what of the data can be reached. */
  read(owner: unknown, key: string): unknown;
  /** Hears of each path that gave nothing, unless the expression tests it. */
  absent?(path: string): void;
  /** For `toLocaleString`. */
  lang?: string;
}

type Locals = ReadonlyMap<string, unknown> | undefined;

/** Throws `bad-expression` when a method does not suit its value. A key of null is undefined, as with `?.`. */
export function evaluate(expression: Expression, scope: Scope): unknown {
  try {
    return new Evaluation(scope).value(expression, undefined, false);
  } catch (error) {
    throw error instanceof PlatenError ? error : expressionError(`${messageOf(error)}.`);
  }
}

class Evaluation {
  private steps = 0;

  constructor(private readonly scope: Scope) {}

  value(node: Expression, locals: Locals, tested: boolean): unknown {
    this.spend(1);
    switch (node.type) {
      case 'Literal':
        return node.value;
      case 'Identifier':
      case 'MemberExpression': {
        const value = this.path(node, locals);
        const isGuarded = tested || (node.type === 'MemberExpression' && isOptional(node));
        if (value === undefined && !isGuarded) this.scope.absent?.(pathOf(node)?.join('.') ?? 'a computed key');
        return value;
      }
      case 'ArrayExpression':
        return node.elements.map((element) => this.value(element, locals, tested));
      case 'TemplateLiteral':
        return node.quasis.reduce((text, quasi, index) => {
          const inner = node.expressions[index];
          checkSize(text.length);
          return text + quasi.value.cooked + (inner ? toText(this.value(inner, locals, tested)) : '');
        }, '');
      case 'UnaryExpression': {
        if (node.operator === '!') return !this.value(node.argument, locals, true);
        if (node.operator === 'typeof') return typeof this.value(node.argument, locals, true);
        const number = numberOf(this.value(node.argument, locals, tested));
        return node.operator === '-' ? -number : number;
      }
      case 'BinaryExpression':
        return this.binary(node.operator, node.left, node.right, locals, tested);
      case 'ConditionalExpression':
        return this.value(this.value(node.test, locals, true) ? node.consequent : node.alternate, locals, tested);
      case 'ArrowFunctionExpression':
        return (...args: unknown[]): unknown => {
          const inner = new Map(locals);
          for (const [index, name] of parameterNames(node.params).entries()) inner.set(name, args[index]);
          return this.value(node.body, inner, tested);
        };
      case 'CallExpression':
        return this.call(node, locals, tested);
    }
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) throw expressionError('It takes more than a million steps.');
  }

  private path(node: Member | { type: 'Identifier'; name: string }, locals: Locals): unknown {
    if (node.type === 'Identifier')
      return locals?.has(node.name) ? locals.get(node.name) : this.scope.lookup(node.name);
    const owner = this.value(node.object, locals, true);
    if (isNothing(owner)) return undefined;
    const key = fixedKey(node) ?? toText(this.value(node.property, locals, false));
    if (typeof owner === 'string') return key === 'length' ? owner.length : owner[Number(key)];
    const value = this.scope.read(owner, key);
    return typeof value === 'function' ? undefined : value;
  }

  private binary(operator: string, left: Expression, right: Expression, locals: Locals, tested: boolean): unknown {
    if (operator === '&&') return this.value(left, locals, true) && this.value(right, locals, tested);
    if (operator === '||') return this.value(left, locals, true) || this.value(right, locals, tested);
    if (operator === '??') return this.value(left, locals, true) ?? this.value(right, locals, tested);
    const isTest = tested || EQUALITY.has(operator);
    return OPERATORS.get(operator)?.(this.value(left, locals, isTest), this.value(right, locals, isTest));
  }

  private call(node: Call, locals: Locals, tested: boolean): unknown {
    const args = (): unknown[] => node.arguments.map((item) => functionNamed(item) ?? this.value(item, locals, tested));
    const named = functionNamed(node.callee);
    if (named || node.callee.type !== 'MemberExpression') return named?.(...args());
    const method = fixedKey(node.callee) ?? '';
    // [a, b].filter(Boolean) is how an author says that a part may be absent.
    const isTest =
      tested || isOptional(node.callee) || (method === 'filter' && node.callee.object.type === 'ArrayExpression');
    const receiver = this.value(node.callee.object, locals, isTest);
    if (isNothing(receiver)) return undefined;
    if (typeof receiver === 'string' || Array.isArray(receiver)) this.spend(receiver.length / 64);
    return callMethod(receiver, method, args(), this.scope.lang ?? 'en');
  }
}

function functionNamed(node: Expression): ((...args: unknown[]) => unknown) | undefined {
  return FUNCTIONS.get(pathOf(node)?.join('.') ?? '');
}

function isOptional(node: Expression): boolean {
  return node.type === 'MemberExpression' && (node.optional === true || isOptional(node.object));
}
