// Tells filling a cache from set-up. The page fills its own, and the server's keys are none of its business.
import type { Code } from '../../analysis/code.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { isPrivateVariable } from '../../evaluate/observed-code.ts';
import { closest, isFunction, keyOf, walk, type Node } from '../../parse/ast.ts';
import { readsOf, type Module, type Variable } from '../../parse/module.ts';
import type { Program } from '../2-flatten/program.ts';
import type { Statement } from '../2-flatten/statements.ts';
import { effectsIn } from './effects.ts';
import type { Report } from './observation.ts';
import { isVariable } from './set-up.ts';

/** Whether all that a statement did was to give first values to places that one function keeps, and would give again. */
export function onlyFillsCaches(
  program: Program,
  statement: Statement,
  { cause, onlyFills, changes }: Report,
): boolean {
  const isPrivate = ({ target, isPrivate }: Report['changes'][number]): boolean =>
    isPrivate ?? (target !== 'packages' && isVariable(target) && isPrivateVariable(target.variable));
  if (cause || !onlyFills || changes.length === 0 || !changes.every(isPrivate)) return false;
  return effectsIn(program, statement).changes.every(({ kind, at }) => kind !== 'write' || dependsOnKeyAlone(at));
}

/** `map.set(key, value)`, `object[key] = value` or `variable = value`, in a function that uses no other parameter. */
function dependsOnKeyAlone({ module, node }: Code): boolean {
  const fn = closest(node, isFunction);
  const key =
    node.type === 'CallExpression' ? node.arguments[0] : node.type === 'MemberExpression' ? node.property : undefined;
  const inKey = variablesBehind(module, key);
  const parameters = fn ? module.declaredBy(fn).filter(({ defs }) => defs[0].type === 'Parameter') : [];
  let counts = false;
  // As in `ids.set(name, ids.size)`.
  if (node.type === 'CallExpression')
    walk(node, (each) => void (counts ||= each.type === 'MemberExpression' && keyOf(each) === 'size'));
  return !counts && parameters.every((parameter) => inKey.has(parameter) || readsOf(parameter).length === 0);
}

/** The variables that an expression is made from, through the local constants that it names. */
function variablesBehind(module: Module, root: Node | undefined): Set<Variable> {
  const found = new Set<Variable>();
  const collect = (from: Node | undefined): void =>
    from &&
    walk(from, (node) => {
      const variable = module.variableAt(node);
      if (variable && variable.scope.type !== 'module') found.add(variable);
    });
  collect(root);
  for (const variable of found) collect(valueOf(variable));
  return found;
}
