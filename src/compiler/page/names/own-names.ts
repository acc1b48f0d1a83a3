// In `const f = function g() { return g.k }; f.k = 3`, the page needs the set-up of `f` for the sake of `g`.
import { isCalled, isWritten, memberChain, type Identifier, type Node } from '../../source/ast.ts';
import { MUTATORS } from '../../source/built-ins.ts';
import { globalPathOf, valueOf } from '../../source/known-values.ts';
import { readsOf, type Module, type Variable } from '../../source/module.ts';

/** The top-level constant that holds a function or class expression with a name of its own, and gives it members. */
export function holderOf(module: Module, value: Node | undefined): Variable | undefined {
  if ((value?.type !== 'FunctionExpression' && value?.type !== 'ClassExpression') || !value.id) return undefined;
  if (value.parent.type !== 'VariableDeclarator') return undefined;
  const [holder] = module.declaredBy(value.parent);
  const isHeld = holder && module.topLevel.get(holder.name) === holder && valueOf(holder) === value;
  return isHeld && readsOf(holder).some((use) => givesMembers(module, use)) ? holder : undefined;
}

function givesMembers(module: Module, use: Node): boolean {
  const { path, end } = memberChain(use);
  if (path.length > 0) return isWritten(end);
  const call = use.parent;
  return call.type === 'CallExpression' && MUTATORS.test(globalPathOf(module, call.callee) ?? '');
}

/** The places where the expression that `root` is, or declares, reads such members through its own name. */
export function ownNameUses(module: Module, root: Node): Identifier[] {
  const value = root.type === 'VariableDeclarator' ? (root.init ?? undefined) : root;
  if (!value || !holderOf(module, value)) return [];
  const own = module.declaredBy(value).find(({ defs }) => defs[0].type !== 'Parameter');
  return own ? readsOf(own).filter((use) => !isCalled(use)) : [];
}
