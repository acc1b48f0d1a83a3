// Follows one use of a name to the members that it reads.
import { PRESENCE } from '../../runtime/compiled/run-time-values.ts';
import { closest, isFunction, keyOf, literalText, type Node, type NodeOf } from '../parse/ast.ts';
import { isGlobalCall, valueOf } from './known-values.ts';
import { readsOf, type Module } from '../parse/module.ts';

export { PRESENCE };

/** The members that one use of a name reads; an empty path is the whole value. */
export function readPaths(module: Module, use: Node): string[][] {
  return memberReads(module, use).map(({ path }) => path);
}

/** The same, each with the expression at which its path ends. */
export function memberReads(
  module: Module,
  use: Node,
  path: string[] = [],
  seen = new Set<Node>(),
): { path: string[]; end: Node }[] {
  const here = [{ path, end: use }];
  if (seen.has(use)) return here;
  seen.add(use);
  const onwards = (node: Node, next = path): typeof here => memberReads(module, node, next, seen);

  const bound = (target: Node, at: string[]): typeof here => {
    const whole = [{ path: at, end: use }];
    if (target.type === 'AssignmentPattern') return bound(target.left, at);
    if (target.type === 'Identifier') {
      const alias = module.variableAt(target);
      const reads = alias && valueOf(alias) && closest(target, isFunction) ? readsOf(alias) : [];
      return reads.length > 0 ? reads.flatMap((read) => onwards(read, at)) : whole;
    }
    if (target.type !== 'ObjectPattern' || target.properties.length === 0) return whole;
    return target.properties.flatMap((property) => {
      const key = property.type === 'Property' ? keyOf(property) : undefined;
      return property.type === 'Property' && key !== undefined ? bound(property.value, [...at, key]) : whole;
    });
  };

  const { parent } = use;
  if (isOnlyTested(module, use)) return [{ path: [...path, PRESENCE], end: use }];
  switch (parent.type) {
    case 'ChainExpression':
      return onwards(parent);
    case 'MemberExpression': {
      const key = parent.object === use ? (keyOf(parent) ?? otherKey(module, parent)) : undefined;
      return key === undefined ? here : onwards(parent, [...path, key]);
    }
    case 'VariableDeclarator':
      return bound(parent.id, path);
    case 'AssignmentPattern':
      return parent.right === use ? bound(parent.left, path) : here;
    case 'AssignmentExpression':
      return parent.right === use && parent.operator === '=' && parent.parent.type === 'ExpressionStatement'
        ? bound(parent.left, path)
        : here;
    default:
      return here;
  }
}

/** A private name, or a constant that is spelled out. */
function otherKey(module: Module, { property }: NodeOf<'MemberExpression'>): string | undefined {
  if (property.type === 'PrivateIdentifier') return `#${property.name}`;
  const variable = module.variableAt(property);
  const value = variable && valueOf(variable);
  return value && literalText(value);
}

/** Whether any value of the same type and truthiness would do in the place of `node`. */
function isOnlyTested(module: Module, node: Node): boolean {
  const { parent } = node;
  if (parent.type === 'UnaryExpression') return parent.operator === '!' || parent.operator === 'typeof';
  if (parent.type === 'LogicalExpression')
    return (parent.operator === '&&' && parent.left === node) || isOnlyTested(module, parent);
  if (parent.type === 'BinaryExpression' && /^[!=]==?$/.test(parent.operator)) {
    const other = parent.left === node ? parent.right : parent.left;
    return (
      (other.type === 'Literal' && other.raw === 'null') || (other.type === 'Identifier' && other.name === 'undefined')
    );
  }
  if (parent.type === 'CallExpression') return parent.arguments[0] === node && isGlobalCall(module, parent, 'Boolean');
  return 'test' in parent && parent.type !== 'SwitchCase' && parent.test === node;
}
