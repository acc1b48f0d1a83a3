// Finds the names and ties by which a piece of code depends on what is around it.
import { closest, contains, isFunction, isJsx, thisOwner, walk, type Identifier, type Node } from '../parse/ast.ts';
import { isDecorated } from '../parse/erase-types.ts';
import { memo } from '../parse/memo.ts';
import { identifierOf, scopeNodeOf, type Module } from '../parse/module.ts';

/** What a piece of code takes from around it. */
export interface FreeVariables {
  /** Uses of names declared outside it, and of globals. */
  names: Identifier[];
  /** What cannot be taken along: an outer `this`, `import.meta`, JSX and the like. */
  ties: { node: Node; what: string }[];
}

export const freeVariablesOf = memo((module: Module, root: Node): FreeVariables => {
  const free: FreeVariables = { names: [], ties: [] };
  walk(root, (node) => {
    const reference = module.referenceAt(node);
    if (reference && !reference.init) {
      const variable = reference.resolved;
      if (!variable || !isInside(root, scopeNodeOf(variable))) free.names.push(identifierOf(reference));
    }
    const what = tieAt(node, root);
    if (what) free.ties.push({ node, what });
    return !what;
  });
  return free;
});

/** Syntax in `root` that only the bundler can turn into JavaScript. */
export function bundlerSyntaxIn(module: Module, root: Node): FreeVariables['ties'][number] | undefined {
  return freeVariablesOf(module, root).ties.find(({ node }) => isJsx(node) || isDecorated(node));
}

/** Offsets alone cannot tell a program or a generated wrapper from its only child. */
function isInside(root: Node, node: Node): boolean {
  return node === root || (contains(root, node) && closest(node, (parent) => parent === root) !== undefined);
}

function tieAt(node: Node, root: Node): string | undefined {
  if (isJsx(node)) return 'JSX';
  if (isDecorated(node)) return 'a decorator';
  const isBoundOutside = (owner: Node | undefined): boolean => !owner || !isInside(root, owner);
  switch (node.type) {
    case 'ThisExpression':
      return isBoundOutside(thisOwner(node)) ? '`this`' : undefined;
    case 'MetaProperty':
      if (node.meta.name === 'import') return '`import.meta`';
      return isBoundOutside(thisOwner(node)) ? '`new.target`' : undefined;
    case 'MemberExpression':
      if (node.object.type === 'Super' && isBoundOutside(thisOwner(node))) return '`super`';
      return undefined;
    case 'AwaitExpression':
    case 'YieldExpression':
      if (!isBoundOutside(closest(node, isFunction))) return undefined;
      return node.type === 'AwaitExpression' ? '`await`' : '`yield`';
    default:
      return undefined;
  }
}

/** Whether `node` runs when `root` is evaluated, and not only when a function in it is called. */
export function runsWith(root: Node, node: Node): boolean {
  if (node === root) return true;
  const owner = closest(node, (parent) => parent === root || isFunction(parent) || parent.type === 'ClassBody');
  return owner === root && !isFunction(root);
}
