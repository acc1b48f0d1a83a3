import { PRESENCE } from '../../runtime/compiled/member.ts';
import { closest, isFunction, keyOf, literalText, type Node, type NodeOf } from './ast.ts';
import { readsOf, type Module } from './module.ts';
import { valueOf } from './known-values.ts';

/** The members that one use of a name reads; an empty path is the whole value. */
export function readPaths(module: Module, use: Node, path: string[] = [], seen = new Set<Node>()): string[][] {
  if (seen.has(use)) return [path];
  seen.add(use);
  const onwards = (node: Node, next = path): string[][] => readPaths(module, node, next, seen);

  const bound = (target: Node, at: string[]): string[][] => {
    if (target.type === 'AssignmentPattern') return bound(target.left, at);
    if (target.type === 'Identifier') {
      const alias = module.variableAt(target);
      const reads = alias && valueOf(alias) && closest(target, isFunction) ? readsOf(alias) : [];
      return reads.length > 0 ? reads.flatMap((read) => onwards(read, at)) : [at];
    }
    if (target.type !== 'ObjectPattern' || target.properties.length === 0) return [at];
    return target.properties.flatMap((property) => {
      const key = property.type === 'Property' ? keyOf(property) : undefined;
      return property.type === 'Property' && key !== undefined ? bound(property.value, [...at, key]) : [at];
    });
  };

  const { parent } = use;
  if (isOnlyTested(use)) return [[...path, PRESENCE]];
  switch (parent.type) {
    case 'ChainExpression':
      return onwards(parent);
    case 'MemberExpression': {
      const key = parent.object === use ? (keyOf(parent) ?? constantKey(module, parent)) : undefined;
      return key === undefined ? [path] : onwards(parent, [...path, key]);
    }
    case 'VariableDeclarator':
      return bound(parent.id, path);
    case 'AssignmentPattern':
      return parent.right === use ? bound(parent.left, path) : [path];
    case 'AssignmentExpression':
      return parent.right === use && parent.parent.type === 'ExpressionStatement' ? bound(parent.left, path) : [path];
    default:
      return [path];
  }
}

function constantKey(module: Module, { property }: NodeOf<'MemberExpression'>): string | undefined {
  const variable = module.variableAt(property);
  const value = variable && valueOf(variable);
  return value && literalText(value);
}

/** Whether any object would do in the place of `node`. */
function isOnlyTested(node: Node): boolean {
  const { parent } = node;
  if (parent.type === 'UnaryExpression') return parent.operator === '!' || parent.operator === 'typeof';
  if (parent.type === 'LogicalExpression')
    return (parent.operator === '&&' && parent.left === node) || isOnlyTested(parent);
  if (parent.type === 'BinaryExpression' && /^[!=]==?$/.test(parent.operator)) {
    const other = parent.left === node ? parent.right : parent.left;
    return (
      (other.type === 'Literal' && other.raw === 'null') || (other.type === 'Identifier' && other.name === 'undefined')
    );
  }
  return (parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') && parent.test === node;
}
