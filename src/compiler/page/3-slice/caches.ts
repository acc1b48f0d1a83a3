// Tells filling a cache from set-up. The page fills its own, and the server's keys are none of its business.
import type { Code } from '../../analysis/code.ts';
import type { Change } from '../../analysis/effects.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { isPrivateVariable } from '../../evaluate/observed-code.ts';
import { closest, isFunction, keyOf, walk, type Node } from '../../parse/ast.ts';
import type { Module, Variable } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import type { Statement } from '../2-flatten/statements.ts';
import { effectsIn, type Target, type State } from './effects.ts';
import type { Report } from './observation.ts';
import type { Survey } from './reach.ts';
import { isVariable, type SetUp } from './set-up.ts';

/** Whether all that a statement did was to give first values to places that one function keeps, and would give again. */
export function onlyFillsCaches(
  program: Program,
  survey: Survey,
  statement: Statement,
  { cause, onlyFills, changes }: Report,
): boolean {
  const isPrivate = ({ target, isPrivate }: Report['changes'][number]): boolean =>
    isPrivate ?? (target !== 'packages' && isVariable(target) && isKeptByOneFunction(survey, target));
  if (cause || !onlyFills || changes.length === 0 || !changes.every(isPrivate)) return false;
  return effectsIn(program, statement).changes.every(({ kind, at }) => kind !== 'write' || dependsOnKeyAlone(at));
}

const EMPTY = /^(\{\s*\}|\[\]|null|undefined|void 0|new (Weak)?Map(\(\))?|Object\.create\(null\))$/;

/**
 * The variables that start empty, that one function keeps, and that only the server's statements have filled. The page
 * gets them empty. `changes` are those of all statements.
 */
export function idleCaches(program: Program, survey: Survey, changes: SetUp[][]): Set<Target> {
  const { needed } = survey;
  const caches = new Map<Declaration, boolean>();
  for (const own of changes) {
    const touched = own.flatMap(({ target }) =>
      isVariable(target) && startsEmpty(target) && isKeptByOneFunction(survey, target) ? target : [],
    );
    if (touched.length === 0) continue;
    const [{ statement }] = own;
    // What the page has of the statement's other work may be the very object that it cached.
    const bearsOnPage =
      needed.statements.has(statement) ||
      own.some(({ target }) => needed.states.has(target as State) && !touched.includes(target as Declaration));
    for (const cache of new Set(touched)) {
      const { changes: seen, isComplete } = effectsIn(program, statement);
      const writes = seen.filter(({ target }) => 'variable' in target && target.variable === cache.variable);
      const isFill = ({ kind, at }: Change): boolean => kind === 'write' && fills(cache, at) && dependsOnKeyAlone(at);
      const isIdle = !bearsOnPage && isComplete && writes.length > 0 && writes.every(isFill);
      caches.set(cache, isIdle && caches.get(cache) !== false);
    }
  }
  return new Set([...caches].flatMap(([cache, isIdle]) => (isIdle ? cache : [])));
}

/** A module's scopes do not show the uses in other modules. */
function isKeptByOneFunction({ needed, evaluated }: Survey, declaration: Declaration): boolean {
  const references = [needed, evaluated].flatMap(({ declarations }) => declarations.get(declaration) ?? []);
  return isPrivateVariable(declaration.variable) && references.every(({ module }) => module === declaration.module);
}

function startsEmpty({ module, statement }: Declaration): boolean {
  const node = statement?.node;
  if (node?.type !== 'VariableDeclarator' || node.id.type !== 'Identifier') return false;
  return !node.init || EMPTY.test(module.textOf(node.init));
}

/** The key and the value of `map.set(key, value)`, `object[key] = value` or `variable = value`. */
function entryAt(node: Node): { holder: Node; key?: Node; value?: Node } {
  if (node.type === 'CallExpression') {
    const [key, value] = node.callee.type === 'MemberExpression' && keyOf(node.callee) === 'set' ? node.arguments : [];
    return { holder: (node.callee as { object?: Node }).object ?? node, key, value };
  }
  const { parent } = node;
  const value =
    parent.type === 'AssignmentExpression' && /^(\?\?|\|\|)?=$/.test(parent.operator) ? parent.right : undefined;
  return node.type === 'MemberExpression'
    ? { holder: node.object, key: node.property, value }
    : { holder: node, value };
}

/** A literal is no result that was worth keeping, but a mark that something has been done. */
function fills({ variable }: Declaration, { module, node }: Code): boolean {
  const { holder, value } = entryAt(node);
  let readsItself = false;
  if (value) walk(value, (each) => void (readsItself ||= module.variableAt(each) === variable));
  return module.variableAt(holder) === variable && value !== undefined && value.type !== 'Literal' && !readsItself;
}

/** Whether a stored value is made from no parameter that its key is not. */
function dependsOnKeyAlone({ module, node }: Code): boolean {
  const { key, value = node } = entryAt(node);
  const fn = closest(node, isFunction);
  const parameters = fn ? module.declaredBy(fn).filter(({ defs }) => defs[0].type === 'Parameter') : [];
  const [inKey, inValue] = [key, value].map((part) => variablesBehind(module, part));
  let counts = false;
  // As in `ids.set(name, ids.size)`.
  walk(value, (each) => void (counts ||= each.type === 'MemberExpression' && keyOf(each) === 'size'));
  return !counts && parameters.every((parameter) => inKey.has(parameter) || !inValue.has(parameter));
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
