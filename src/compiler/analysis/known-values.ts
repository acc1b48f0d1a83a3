// What a name is certain to stand for, from its own module alone.
import { isFunction, keyOf, type FunctionNode, type Node } from '../parse/ast.ts';
import { declarationOf, referencesOf, type Module, type Variable } from '../parse/module.ts';

/** `Object.keys` for that expression, where `Object` is the global. */
export function globalPathOf(module: Module, node: Node): string | undefined {
  if (node.type !== 'MemberExpression') return module.isGlobal(node) ? node.name : undefined;
  const object = globalPathOf(module, node.object);
  const key = keyOf(node);
  return object === undefined || key === undefined ? undefined : `${object}.${key}`;
}

export function isGlobalCall(module: Module, node: Node, path: string): boolean {
  return node.type === 'CallExpression' && globalPathOf(module, node.callee) === path;
}

/** The place where a variable is given a second value, if there is one. */
export function reassignmentOf(variable: Variable): Node | undefined {
  const write = referencesOf(variable).find((reference) => reference.isWrite() && !reference.init);
  return (write?.identifier ?? variable.identifiers[1]) as Node | undefined;
}

/** What a variable that is never reassigned was declared as: its function, class or initialiser. */
export function valueOf(variable: Variable): Node | undefined {
  const declaration = declarationOf(variable);
  if (!declaration || variable.defs[0].type === 'Parameter' || reassignmentOf(variable)) return undefined;
  if (declaration.type !== 'VariableDeclarator')
    return /^(Function|Class)/.test(declaration.type) ? declaration : undefined;
  return declaration.id.type === 'Identifier' ? (declaration.init ?? undefined) : undefined;
}

/** The function in this module that an expression is certain to be. */
export function localFunction(module: Module, node: Node): FunctionNode | undefined {
  const variable = module.variableAt(node);
  const value = variable ? valueOf(variable) : node;
  return value && isFunction(value) ? value : undefined;
}
