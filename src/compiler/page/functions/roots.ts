import type { Context } from '../../context.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { closest, contains, isCallable, isCalled, isFunction, type Identifier, type Node } from '../../parse/ast.ts';
import { localFunction, valueOf } from '../../analysis/known-values.ts';
import { readsOf, scopeNodeOf } from '../../parse/module.ts';
import { freeVariablesOf } from '../../analysis/free-variables.ts';
import { rootOf, type Code } from '../code.ts';
import { declarationFor } from '../names/declarations.ts';
import { meaningOf } from '../names/meaning.ts';
import { bundle, importFor } from '../packages/bundle.ts';
import { isNameOrMember } from '../choice/pieces.ts';
import { CALLED } from '../flow/reads.ts';
import type { Root } from '../choice/selection.ts';
import type { TracedFunction } from '../flow/frames.ts';
import { trace } from '../flow/trace.ts';

const MAX_UNSURE_BYTES = 45_000;

/**
 * The function that an expression is certain to be: its text, or where text alone would not do, its name.
 * `mustBeFunction`: the call that it is given to takes nothing else.
 */
export async function rootAt(
  context: Context,
  { module, node }: Code,
  mustBeFunction = false,
  depth = 0,
): Promise<Root | undefined> {
  if (isCallable(node)) return { module, node };
  const same = portableArgumentOf(module, node);
  if (same) return rootAt(context, { module, node: same }, mustBeFunction, depth);
  const name = rootOf(node) as Identifier;
  const meaning = isNameOrMember(node) && depth < 16 ? await meaningOf(context, module, name) : undefined;
  if (!meaning) return undefined;
  const declaration = declarationFor(context, meaning);
  const byName = (isOptional: boolean): Root => ({ module, node, forward: [CALLED], isOptional });
  if (declaration.isBundled) {
    const isCalledElsewhere = meaning.use === node && readsOf(module.variableAt(name)!).some(isCalled);
    if (mustBeFunction || isCalledElsewhere) return byName(true);
    // It may as well be data, for which its code would lie unused in the server's bundle.
    const built =
      meaning.use === node &&
      declaration.foreign!.obstacle === 'package' &&
      (await bundle(context, [importFor(declaration, [CALLED])]));
    return built &&
      'bytes' in built &&
      built.text.length < MAX_UNSURE_BYTES &&
      /=>|\bfunction\b|\bclass\b/.test(built.text.slice(30))
      ? byName(true)
      : undefined;
  }
  const value = meaning.use === node ? valueOf(meaning.variable) : undefined;
  if (!value) return undefined;
  const source = { module: meaning.module, node: value };
  const aliased = await rootAt(context, source, mustBeFunction, depth + 1);
  if (aliased || declaration.isLocal || value.type !== 'CallExpression') return aliased;

  // What a factory returns has the factory's variables, and only its declaration can make those again.
  const { functions } = await trace(context, { ...source, path: [] });
  if (functions.some(keepsVariables)) return byName(false);
  return functions.length === 0 && (mustBeFunction || wrapsFunction(source)) ? byName(true) : undefined;
}

function keepsVariables({ module, node }: TracedFunction): boolean {
  const maker = closest(node, isFunction);
  const isOfMaker = (name: Node): boolean => {
    const variable = module.variableAt(name);
    return variable !== undefined && variable.scope.type !== 'module' && !contains(node, scopeNodeOf(variable));
  };
  return maker !== undefined && freeVariablesOf(module, node).names.some(isOfMaker);
}

/** Whether a call looks like `debounce(fn)` or `fn.bind(…)`, and so gives a function. Hooks give what they are given. */
export function wrapsFunction({ module, node }: Code): boolean {
  if (node.type !== 'CallExpression') return false;
  const { callee } = node;
  const name = module.textOf(callee.type === 'MemberExpression' ? callee.property : callee);
  if (name === 'bind') return true;
  const isOfModule =
    callee.type === 'Identifier' || module.variableAt(rootOf(callee))?.defs[0]?.type === 'ImportBinding';
  const isOther =
    /^(use[A-Z]|computed|derived|map|filter|find|reduce|flatMap|sort|then|some|every|untrack|run|transaction)/.test(
      name,
    );
  return isOfModule && !isOther && node.arguments.length > 0 && localFunction(module, node.arguments[0]) !== undefined;
}
