// In `const f = function g() { return g.k }; f.k = 3`, the page needs the set-up of `f` for the sake of `g.k`.
import { isFunction, isWritten, keyOf, literalText, memberChain } from '../parse/ast.ts';
import type { Identifier, Node } from '../parse/ast.ts';
import { globalPathOf, valueOf } from './known-values.ts';
import { declarationOf, readsOf, type Module, type Variable } from '../parse/module.ts';

/** Where an expression reads a member through its own name: the top-level constant through which it was given that. */
export function holderAt(module: Module, use: Identifier): Variable | undefined {
  const own = module.variableAt(use);
  const holder = own && own.defs[0]?.type !== 'Parameter' ? holderOf(module, declarationOf(own)) : undefined;
  if (!holder) return undefined;
  const [key] = memberChain(use).path;
  return readsOf(holder).some((each) => keysGivenAt(module, each).includes(key)) ? holder : undefined;
}

/** All such uses in the expression that `root` is, or declares. */
export function ownNameUses(module: Module, root: Node): Identifier[] {
  const value = root.type === 'VariableDeclarator' ? (root.init ?? undefined) : root;
  if (!value || !holderOf(module, value)) return [];
  return module.declaredBy(value).flatMap((own) => readsOf(own).filter((use) => holderAt(module, use)));
}

function holderOf(module: Module, value: Node | undefined): Variable | undefined {
  if ((value?.type !== 'FunctionExpression' && value?.type !== 'ClassExpression') || !value.id) return undefined;
  if (value.parent.type !== 'VariableDeclarator') return undefined;
  // What runs while a class is being defined cannot use the constant yet.
  if (value.type === 'ClassExpression' && value.body.body.some(runsAtDefinition)) return undefined;
  const [holder] = module.declaredBy(value.parent);
  return holder && module.topLevel.get(holder.name) === holder && valueOf(holder) === value ? holder : undefined;
}

function runsAtDefinition(member: Node): boolean {
  if (member.type !== 'PropertyDefinition') return member.type === 'StaticBlock';
  return member.static && !!member.value && member.value.type !== 'Literal' && !isFunction(member.value);
}

function keysGivenAt(module: Module, use: Node): string[] {
  const { path, end } = memberChain(use);
  if (path.length > 0) return isWritten(end) ? [path[0]] : [];
  const call = use.parent;
  if (call.type !== 'CallExpression' || call.arguments[0] !== use || call.arguments.length < 2) return [];
  const callee = globalPathOf(module, call.callee) ?? '';
  if (/^(Object|Reflect)\.(defineProperty|set)$/.test(callee)) return [literalText(call.arguments[1]) ?? []].flat();
  if (!/^Object\.(assign|defineProperties)$/.test(callee)) return [];
  return call.arguments
    .flatMap((argument) => (argument.type === 'ObjectExpression' ? argument.properties : []))
    .flatMap((property) => (property.type === 'Property' ? (keyOf(property) ?? []) : []));
}
