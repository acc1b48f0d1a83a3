// Finds the functions that a framework keeps out of the browser, in a module that may itself go there.
import { importOf, type Import } from '../modules/exports.ts';
import { hasServerDirective, SERVER_DIRECTIVE } from '../modules/server-only.ts';
import { isFunction, keyOf, walk, type Node, type NodeOf } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';
import type { Code } from './code.ts';
import { exposureOf } from './exposure.ts';

const TANSTACK = /^@tanstack\/((react|solid|vue)-(start|router)|start-client-core|start-fn-stubs)$/;

/** TanStack Start's compiler rewrites the calls of these. What a package does in its place keeps the server's half. */
const MACRO = /create(ServerFn|ServerOnlyFn|ClientOnlyFn|IsomorphicFn|Middleware|FileRoute|RootRoute\w*)/;

/** Whether an export makes functions for the server. The compiler follows barrels, so a name that is its alone is enough. */
export const makesServerFunctions = (name: string, specifier: string): boolean =>
  /^create(ServerFn|ServerOnlyFn|IsomorphicFn)$/.test(name) ||
  (name === 'createMiddleware' && TANSTACK.test(specifier));

export const mayHoldServerFunction = (text: string): boolean => SERVER_DIRECTIVE.test(text) || MACRO.test(text);

/** The import that a name stands for, where its module does not declare it. */
export type ImportNamed = (name: string) => Pick<Import, 'name' | 'specifier'> | undefined;

interface Chain extends Pick<Import, 'name' | 'specifier'> {
  /** From the last to the first. */
  calls: NodeOf<'CallExpression'>[];
}

/** The import with which a chain of calls starts, as in `a().b(c).d(e)`. */
function chainOf({ module, node }: Code, importNamed?: ImportNamed): Chain | undefined {
  const calls: Chain['calls'] = [];
  let start = node;
  while (start.type === 'CallExpression' || start.type === 'MemberExpression') {
    if (start.type === 'CallExpression') calls.push(start);
    start = start.type === 'CallExpression' ? start.callee : start.object;
  }
  if (calls[0] !== node || start.type !== 'Identifier') return undefined;
  const variable = module.variableAt(start);
  const imported = variable ? importOf(variable) : importNamed?.(start.name);
  if (!imported) return undefined;
  const name = imported.name === '*' && start.parent.type === 'MemberExpression' ? keyOf(start.parent) : imported.name;
  return name ? { name, specifier: imported.specifier, calls } : undefined;
}

/** Whether a node is a call that gives a function, or a route, with code for the server in it. */
export function isServerCall(code: Code, importNamed?: ImportNamed): boolean {
  const chain = chainOf(code, importNamed);
  if (!chain) return false;
  const [
    {
      callee,
      arguments: [options],
    },
  ] = chain.calls;
  const isRoute = /^create(File|Root)Route/.test(chain.name) && TANSTACK.test(chain.specifier);
  // What such a function returns is a value like any other.
  if (!isRoute) return callee.type !== 'CallExpression' && makesServerFunctions(chain.name, chain.specifier);
  return (
    options?.type === 'ObjectExpression' &&
    options.properties.some(
      (each) =>
        each.type === 'Property' && /^(server|headers|ssr)$/.test(keyOf(each) ?? '') && each.value.type !== 'Literal',
    )
  );
}

/** The function that the client's build has in place of `createIsomorphicFn()…` or `createClientOnlyFn(…)`. */
export function clientHalfOf(code: Code, importNamed?: ImportNamed): Node | undefined {
  const chain = chainOf(code, importNamed);
  if (!chain || !TANSTACK.test(chain.specifier)) return undefined;
  const keys = chain.calls
    .slice(0, -1)
    .map(({ callee }) => (callee.type === 'MemberExpression' ? keyOf(callee) : undefined));
  const isIsomorphic = chain.name === 'createIsomorphicFn' && keys.every((key) => key === 'client' || key === 'server');
  const call = isIsomorphic
    ? chain.calls[keys.indexOf('client')]
    : chain.name === 'createClientOnlyFn' && keys.length === 0 && chain.calls[0];
  const half = call ? call.arguments[0] : undefined;
  return half?.type === 'SpreadElement' ? undefined : half;
}

/** The server action, or the call that makes a server function, that a piece of code is or holds. */
export function serverFunctionIn({ module, node: root }: Code, importNamed?: ImportNamed): Node | undefined {
  if (!importNamed && !mayHoldServerFunction(module.code)) return undefined;
  if (isFunction(root) && (isExportedAction(module, root) || isServerHalf({ module, node: root }, importNamed)))
    return root;
  let found: Node | undefined;
  walk(root, (node) => {
    if (isAction(node) || (node.type === 'CallExpression' && isServerCall({ module, node }, importNamed)))
      found ??= node;
    return !found;
  });
  return found;
}

const isAction = (node: Node): boolean =>
  isFunction(node) && node.body.type === 'BlockStatement' && hasServerDirective(node.body.body);

/** Whether a server function is what React calls an action. */
export const saysUseServer = (module: Module, node: Node): boolean =>
  isFunction(node) && module.code.includes('use server');

function isServerHalf({ module, node }: Code, importNamed?: ImportNamed): boolean {
  const call = { module, node: node.parent };
  return isServerCall(call, importNamed) && clientHalfOf(call, importNamed) !== node;
}

/** What a `'use server'` module exports can be called from the browser, and runs on the server. */
function isExportedAction(module: Module, fn: Node): boolean {
  const declaration = fn.type === 'FunctionDeclaration' ? fn : fn.parent;
  if (!hasServerDirective(module.program.body) || !/^(Function|Variable)Declarat/.test(declaration.type)) return false;
  return exposureOf(module, module.declaredBy(declaration)[0])?.by === 'export';
}
