// Whether code has asked what it runs on before it uses a global that only some hosts have.
import { closest, contains, walk, type Identifier, type Node } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';
import { isOfServer } from './globals.ts';

export const isProbe = ({ parent }: Node): boolean => parent.type === 'UnaryExpression' && parent.operator === 'typeof';

/** As `Buffer` is in `if (typeof process !== 'undefined') …`, or `require` in a `try` block. */
export function isGuarded(module: Module, name: Identifier): boolean {
  if (!isOfServer(name.name)) return false;
  const asksAboutHost = (test: Node): boolean => {
    let asks = false;
    walk(test, (node) => void (asks ||= module.isGlobal(node) && isProbe(node)));
    return asks;
  };
  const guard = closest(name, (node) => {
    if (node.type === 'TryStatement') return Boolean(node.handler) && contains(node.block, name);
    const test =
      node.type === 'LogicalExpression'
        ? node.left
        : node.type === 'IfStatement' || node.type === 'ConditionalExpression'
          ? node.test
          : undefined;
    return test !== undefined && !contains(test, name) && asksAboutHost(test);
  });
  return guard !== undefined;
}
