import type { Context } from '../context.ts';
import { closest, isCallable, isFunction, walk, type Callable, type Node } from '../parse/ast.ts';
import { generatedKind } from '../parse/erase-types.ts';
import { entryOf, memo } from '../parse/memo.ts';
import { declarationOf, scopeNodeOf, type Module, type Variable } from '../parse/module.ts';

/** A piece of source. */
export interface Code<Kind extends Node = Node> {
  module: Module;
  node: Kind;
}

/** A function as its author wrote it. */
export type SourceFunction = Code<Callable>;

export const placeOf = ({ module, node }: Code): string => module.place(node);

/** Remembers a function's result, by its last argument, for as long as one module is being compiled. */
export function perCompile<Args extends [...unknown[], unknown], Result>(
  compute: (context: Context, ...args: Args) => Result,
): (context: Context, ...args: Args) => Result {
  const results = memo<[Context], Map<unknown, Result>>(() => new Map());
  return (context, ...args) => entryOf(results(context), args.at(-1), () => compute(context, ...args));
}

/** Whether a variable is made once, when its module loads. A component's instance script runs for each instance. */
export function isModuleLevel(module: Module, variable: Variable): boolean {
  if (variable.scope.type !== 'module') return false;
  const node = declarationOf(variable)!;
  if (!module.blocks || node.parent.type === 'ImportDeclaration') return true;
  return module.blocks.some(({ start, end, isShared }) => isShared && start <= node.start && node.end <= end);
}

/** The block whose statements declare a variable and set it up. */
export function homeOf(variable: Variable): Node {
  const scope = scopeNodeOf(variable);
  if (scope.type === 'SwitchStatement') return closest(declarationOf(variable)!, ({ type }) => type === 'SwitchCase')!;
  return isFunction(scope) ? scope.body : scope;
}

/** The step of `home` that `node` is in: one of its statements, or one declarator of one. */
export function stepAround(home: Node, node: Node): Node | undefined {
  const isOfHome = (each: Node): boolean =>
    each.parent === home || (each.parent?.parent === home && each.parent.type.startsWith('Export'));
  const isStep = (each: Node): boolean => (each.type === 'VariableDeclarator' ? isOfHome(each.parent) : isOfHome(each));
  return isStep(node) ? node : closest(node, isStep);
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

/** The variables that a declarator, function or class gives their first value. */
export function declaredByStep({ module, node }: Code): Variable[] {
  if (node.type === 'VariableDeclarator') return module.declaredBy(node);
  return isCallable(node) ? module.declaredBy(node).slice(0, 1) : [];
}

/** Whether a step is an enum or a namespace that adds to an earlier declaration of its name. */
export function isMergedPart(module: Module, node: Node): boolean {
  if (node.type !== 'VariableDeclarator' || !node.init || !generatedKind(node.init)) return false;
  return declarationOf(module.declaredBy(node)[0]) !== node;
}

/** Whether an expression is evaluated for its effect alone. */
export function isDiscarded(node: Node): boolean {
  const { parent } = node;
  if (parent.type === 'ChainExpression' || parent.type === 'AwaitExpression') return isDiscarded(parent);
  if (parent.type === 'SequenceExpression') return parent.expressions.at(-1) !== node || isDiscarded(parent);
  if (parent.type === 'LogicalExpression') return parent.right === node && isDiscarded(parent);
  if (parent.type === 'ConditionalExpression') return parent.test !== node && isDiscarded(parent);
  // The calls of a chain, as in `md.use(a).use(b)`.
  const isChained = parent.type === 'MemberExpression' && parent.object === node && node.type === 'CallExpression';
  if (isChained && parent.parent.type === 'CallExpression') return isDiscarded(parent.parent);
  return parent.type === 'ExpressionStatement' || (parent.type === 'UnaryExpression' && parent.operator === 'void');
}

/** The name that a chain of members starts with. */
export function rootOf(node: Node): Node {
  if (node.type === 'ChainExpression') return rootOf(node.expression);
  return node.type === 'MemberExpression' ? rootOf(node.object) : node;
}
