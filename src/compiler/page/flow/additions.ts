import type { Path } from '../../evaluate/protocol.ts';
import { keyOf, memberChain, type Node } from '../../parse/ast.ts';
import { isGlobalCall } from '../../analysis/known-values.ts';
import { memo } from '../../parse/memo.ts';
import { readsOf, type Module, type Variable } from '../../parse/module.ts';

/** Methods that put their arguments into their receiver, or into a copy of it. */
export const ADDERS = /^(push|unshift|add|set|concat)$/;

/** What the source puts into a variable's value, by its name, after it is made: `a.b = c`, `a.push(c)` and the like. */
export const additionsTo = memo((module: Module, variable: Variable): { at: Path; value: Node; isItem?: true }[] =>
  readsOf(variable).flatMap((read) => {
    const { path: keys, end: named } = memberChain(read);
    const isComputed = named.parent.type === 'MemberExpression' && named.parent.object === named;
    const [at, end]: [Path, Node] = isComputed ? [[...keys, null], named.parent] : [keys, named];
    const { parent } = end;
    if (parent.type === 'AssignmentExpression' && parent.left === end) return [{ at, value: parent.right }];
    if (parent.type !== 'CallExpression') return [];
    if (parent.callee === end && ADDERS.test(at.at(-1) ?? '')) {
      return parent.arguments.map((value) => ({ at: [...at.slice(0, -1), null], value, isItem: true }));
    }
    const isAssigned = parent.arguments[0] === end && isGlobalCall(module, parent, 'Object.assign');
    return isAssigned ? parent.arguments.slice(1).map((value) => ({ at, value })) : [];
  }),
);

/** The keys that lead from a destructured value, `source`, to one of the pattern's names. */
export function pathInPattern(name: Node, source: Node): Path {
  const path: Path = [];
  for (let node = name; node.parent !== source.parent && node.parent; node = node.parent) {
    const { parent } = node;
    if (parent.type === 'Property') path.unshift(keyOf(parent) ?? null);
    else if (parent.type === 'ArrayPattern' && node.type !== 'RestElement') path.unshift(null);
  }
  return source.parent.type === 'ForOfStatement' ? [null, ...path] : path;
}
