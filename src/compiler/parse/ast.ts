// The types of syntax nodes, and questions about them that need no scopes.
import type * as acorn from 'acorn';

declare module 'acorn' {
  interface Node {
    /** Set on every node but the program, once scopes are known. */
    parent: AnyNode;
  }
}

export type Node = acorn.AnyNode;
export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;
export type Identifier = acorn.Identifier;
export type Call = acorn.CallExpression;
export type FunctionNode = NodeOf<'FunctionDeclaration' | 'FunctionExpression' | 'ArrowFunctionExpression'>;
export type ClassNode = NodeOf<'ClassDeclaration' | 'ClassExpression'>;
/** Whatever evaluates to a function. */
export type Callable = FunctionNode | ClassNode;

export function isNode(value: unknown): value is Node {
  return typeof (value as Node | null | undefined)?.type === 'string';
}

export function isFunction(node: Node): node is FunctionNode {
  return (
    node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression' || node.type === 'FunctionDeclaration'
  );
}

export function isClass(node: Node): node is ClassNode {
  return node.type === 'ClassExpression' || node.type === 'ClassDeclaration';
}

export function isCallable(node: Node): node is Callable {
  return isFunction(node) || isClass(node);
}

export function isJsx(node: Node): boolean {
  return node.type.startsWith('JSX');
}

export function contains(outer: Node, inner: Node): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function forEachChild(node: Node, visit: (child: Node, parent: Node) => void): void {
  const { type } = node;
  if (type === 'Identifier' || type === 'Literal') return;
  for (const key in node) {
    if (key === 'type' || key === 'start' || key === 'end' || key === 'parent' || key === 'range') continue;
    const value: unknown = node[key as keyof Node];
    if (typeof value !== 'object' || value === null) continue;
    if (Array.isArray(value)) {
      for (let i = 0; i < value.length; i++) if (isNode(value[i])) visit(value[i], node);
    } else if (isNode(value)) visit(value, node);
  }
}

/** Visits `node` and all below it, parents first. Returning `false` skips a node's children. */
export function walk(node: Node, visit: (node: Node) => boolean | void): void {
  const step = (current: Node): void => {
    if (visit(current) !== false) forEachChild(current, step);
  };
  step(node);
}

export function closest<Found extends Node>(node: Node, test: (node: Node) => node is Found): Found | undefined;
export function closest(node: Node, test: (node: Node) => boolean): Node | undefined;
export function closest(node: Node, test: (node: Node) => boolean): Node | undefined {
  let current: Node | undefined = node.parent;
  while (current && !test(current)) current = current.parent;
  return current;
}

/** The string that a literal, or a template with no substitution, stands for. */
export function literalText(node: Node): string | undefined {
  if (node.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0].value.cooked ?? undefined;
  if (node.type !== 'Literal') return undefined;
  return typeof node.value === 'string' || typeof node.value === 'number' ? String(node.value) : undefined;
}

/** The key of a property or member access, where the source spells it out. */
export function keyOf(node: acorn.Property | acorn.AssignmentProperty | acorn.MemberExpression): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  return !node.computed && key.type === 'Identifier' ? key.name : literalText(key);
}

/** The name in an import or export specifier, which may be a string. */
export function specifierName(node: Identifier | acorn.Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value);
}

export function isCalled(node: Node): boolean {
  const { parent } = node;
  if (parent.type === 'ChainExpression') return isCalled(parent);
  return (
    (parent.type === 'CallExpression' && parent.callee === node) ||
    (parent.type === 'TaggedTemplateExpression' && parent.tag === node)
  );
}

/** Whether `node` is assigned to, updated or deleted. */
export function isWritten(node: Node): boolean {
  const { parent } = node;
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node;
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'Property':
      return parent.value === node && parent.parent.type === 'ObjectPattern';
    case 'ChainExpression':
      return isWritten(parent);
    default:
      return false;
  }
}

/** Whether a call put in the place of `node` would lose its arguments to a `new` before it. */
export function startsNewCallee(node: Node): boolean {
  const { parent } = node;
  if (parent.type === 'MemberExpression' && parent.object === node) return startsNewCallee(parent);
  return parent.type === 'NewExpression' && parent.callee === node;
}

export function isShorthand(node: Node): boolean {
  const { parent } = node;
  if (parent.type === 'AssignmentPattern' && parent.left === node) return isShorthand(parent);
  return parent.type === 'Property' && parent.shorthand;
}

/** Follows `node.a.b` outwards for as long as the keys are spelled out. */
export function memberChain(node: Node): { path: string[]; end: Node } {
  const path: string[] = [];
  let end = node;
  while (end.parent.type === 'MemberExpression' && end.parent.object === end) {
    const key = keyOf(end.parent);
    if (key === undefined) break;
    path.push(key);
    end = end.parent;
  }
  return { path, end };
}

/** The method or accessor of an object literal whose function `node` is. */
export function methodOf(node: Node): acorn.Property | undefined {
  const { parent } = node;
  if (parent.type !== 'Property' || parent.value !== node) return undefined;
  return parent.method || parent.kind !== 'init' ? (parent as acorn.Property) : undefined;
}

/** The function, field or static block that gives `this`, `super` and `new.target` their meaning at `node`. */
export function thisOwner(node: Node): Node | undefined {
  for (let current = node; current.parent; current = current.parent) {
    const { parent } = current;
    if (parent.type === 'FunctionExpression' || parent.type === 'FunctionDeclaration') return parent;
    if (parent.type === 'StaticBlock' || (parent.type === 'PropertyDefinition' && parent.value === current)) {
      return parent;
    }
  }
  return undefined;
}

/** The expressions that a function returns. */
export function returnsOf(fn: FunctionNode): Node[] {
  if (fn.body.type !== 'BlockStatement') return [fn.body];
  const returned: Node[] = [];
  walk(fn.body, (node) => {
    if (node.type === 'ReturnStatement' && node.argument) returned.push(node.argument);
    return !isFunction(node);
  });
  return returned;
}

/** The `this` and `super` expressions that belong to a function. */
export function thisUsesOf(fn: Node): Node[] {
  const uses: Node[] = [];
  walk(fn, (node) => {
    if ((node.type === 'ThisExpression' || node.type === 'Super') && thisOwner(node) === fn) uses.push(node);
  });
  return uses;
}
