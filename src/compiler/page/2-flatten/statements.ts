// The statements of a module or a block, as the units that ship or stay behind: each declarator is one of its own.
import type { Code } from '../../analysis/code.ts';
import { isCallable, isFunction, isWritten, walk, type Node } from '../../parse/ast.ts';
import { isDecorated } from '../../parse/erase-types.ts';
import { memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import { probedBy } from '../bundler/output.ts';

export type Statement = Code;

export const statementsIn = memo((module: Module, block: Node): Map<Node, Statement> => {
  const body =
    block.type === 'SwitchCase'
      ? block.consequent
      : 'body' in block && Array.isArray(block.body)
        ? (block.body as Node[])
        : [];
  const nodes = body.flatMap((given): Node[] => {
    const node = given.type.startsWith('Export') ? (given as { declaration?: Node }).declaration : given;
    if (
      !node ||
      /^(Import|Empty)/.test(node.type) ||
      ('directive' in node && node.directive) ||
      probedBy(node) ||
      module.isInMarkup(node)
    )
      return [];
    return node.type === 'VariableDeclaration' ? node.declarations : [node];
  });
  return new Map(nodes.map((node) => [node, { module, node }]));
});

export const isDeclaration = ({ node }: Statement): boolean => node.type === 'VariableDeclarator' || isCallable(node);

/** Whether a statement only makes a function, which reads nothing and so can come before all else. */
export function makesFunction({ node }: Statement): boolean {
  return isFunction(
    node.type === 'VariableDeclarator' && node.init && node.id.type === 'Identifier' ? node.init : node,
  );
}

/** Whether `node` is evaluated with `root`, and not only when a function in it is called or an instance is made. */
export function runsAtOnce(root: Node, node: Node): boolean {
  for (let each = node; each !== root; each = each.parent) {
    const { parent } = each;
    if (isFunction(parent) || (parent.type === 'PropertyDefinition' && parent.value === each && !parent.static))
      return false;
  }
  return true;
}

/** Whether running a statement may change anything. A declaration that is marked pure does not, as in a bundle. */
export const mayHaveEffect = memo((statement: Statement): boolean => {
  const { module, node: root } = statement;
  if (
    root.type === 'VariableDeclarator' &&
    root.init &&
    /[@#]__PURE__/.test(module.code.slice(root.id.end, root.init.start))
  )
    return false;
  let found = false;
  walk(root, (node) => {
    const isField = node.type === 'PropertyDefinition' && !node.static;
    found ||=
      isDecorated(node) ||
      /^(Call|New|TaggedTemplate|Generated)Expression$/.test(node.type) ||
      (node !== root && node.type !== 'VariableDeclarator' && isWritten(node) && !isDeclared(root, node));
    return !found && !isField && !isFunction(node);
  });
  return found;
});

const isDeclared = (root: Node, node: Node): boolean => root.type === 'VariableDeclarator' && node.end <= root.id.end;
