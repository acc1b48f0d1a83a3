// A piece of code, and where it stands among the statements around it.
import { closest, isCallable, isFunction, memberChain, walk, type Node } from '../parse/ast.ts';
import { memo } from '../parse/memo.ts';
import { declarationOf, scopeNodeOf, type Module, type Variable } from '../parse/module.ts';

export interface Code<Kind extends Node = Node> {
  module: Module;
  node: Kind;
}

/** A variable, with the module that declares it. */
export interface Declared {
  module: Module;
  variable: Variable;
}

/** Whether a variable is made once, when its module loads. A component's instance script runs for each instance. */
export function isModuleLevel({ module, variable }: Declared): boolean {
  if (variable.scope.type !== 'module') return false;
  const node = declarationOf(variable)!;
  if (!module.blocks || node.parent.type === 'ImportDeclaration') return true;
  return module.blocks.some(({ start, end, isShared }) => isShared && start <= node.start && node.end <= end);
}

/** The program, block or case whose statements declare a variable. */
export function blockOf(variable: Variable): Node {
  const scope = scopeNodeOf(variable);
  if (scope.type === 'SwitchStatement') return closest(declarationOf(variable)!, ({ type }) => type === 'SwitchCase')!;
  return isFunction(scope) ? scope.body : scope;
}

/** The `var`s that a statement declares for the scope around it, as a loop's head can. */
export const hoistedBy = memo((module: Module, statement: Node): Variable[] => {
  const found = new Set<Variable>();
  walk(statement, (node) => {
    if (node.type === 'VariableDeclaration' && node.kind === 'var') {
      for (const variable of module.declaredBy(node)) found.add(variable);
    }
    return !isCallable(node);
  });
  return [...found];
});

/** Whether an expression is evaluated for its effect alone, as each call of `md.use(a).use(b);` is. */
export function isDiscarded(node: Node): boolean {
  const { parent } = node;
  if (parent.type === 'ChainExpression' || parent.type === 'AwaitExpression') return isDiscarded(parent);
  if (parent.type === 'SequenceExpression') return parent.expressions.at(-1) !== node || isDiscarded(parent);
  if (parent.type === 'LogicalExpression') return parent.right === node && isDiscarded(parent);
  if (parent.type === 'ConditionalExpression') return parent.test !== node && isDiscarded(parent);
  const isChained = parent.type === 'MemberExpression' && parent.object === node && node.type === 'CallExpression';
  if (isChained && parent.parent.type === 'CallExpression') return isDiscarded(parent.parent);
  return parent.type === 'ExpressionStatement' || (parent.type === 'UnaryExpression' && parent.operator === 'void');
}

/** The `a` of `a.b.c`. */
export function rootOf(node: Node): Node {
  if (node.type === 'ChainExpression') return rootOf(node.expression);
  return node.type === 'MemberExpression' ? rootOf(node.object) : node;
}

/** Whether an expression is `a` or `a.b.c`, with every key spelled out. */
export function isNameOrMember(node: Node): boolean {
  const root = rootOf(node);
  return (
    root.type === 'Identifier' && memberChain(root).end === (node.type === 'ChainExpression' ? node.expression : node)
  );
}

export const isImportMeta = (node: Node): boolean => node.type === 'MetaProperty' && node.meta.name === 'import';
