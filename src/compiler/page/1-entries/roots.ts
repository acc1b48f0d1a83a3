// A root is where a site's text starts: a function as it is written, or a name whose value the page makes again.
import { bindingOf } from '../../analysis/bindings.ts';
import { isModuleLevel, isNameOrMember, rootOf, type Code } from '../../analysis/code.ts';
import { freeVariablesOf } from '../../analysis/free-variables.ts';
import { localFunction, valueOf } from '../../analysis/known-values.ts';
import { withOrigins } from '../../analysis/origins/of-source.ts';
import { CALLED, type Read } from '../../analysis/paths.ts';
import { clientHalfOf, isServerCall } from '../../analysis/server-functions.ts';
import type { Context } from '../../context.ts';
import { isBundled } from '../../modules/packages.ts';
import type { Project } from '../../modules/project.ts';
import {
  closest,
  contains,
  isCallable,
  isCalled,
  isFunction,
  memberChain,
  type Identifier,
  type Node,
} from '../../parse/ast.ts';
import { readsOf, scopeNodeOf } from '../../parse/module.ts';
import { functionKeyOf } from '../../sites/page-name.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { bundlePackages } from '../bundler/packages.ts';

/** A function that is passed to a site. With `forward`, a name or a member of one, of which that is read. */
export interface Root extends Code {
  forward?: Read;
  /** Whether its text can be left to the runtime, should the name be refused. */
  isOptional?: boolean;
  /** Whether it may well stay on the server, or never be called, so that what it lacks is only worth a notice. */
  mayBeUnused?: boolean;
}

const MAX_UNSURE_BYTES = 45_000;
const MAX_ALIASES = 16;

/**
 * The function that an expression is certain to be: its text, or where text alone would not do, its name.
 * `mustBeFunction`: the call that it is given to takes nothing else.
 */
export async function rootAt(
  context: Context,
  { module, node }: Code,
  mustBeFunction = false,
  aliases = 0,
): Promise<Root | undefined> {
  const same = portableArgumentOf(module, node) ?? clientHalfOf({ module, node });
  // The runtime would write what the server has, so the latter needs a text too.
  if (isCallable(node) || (!same && isServerCall({ module, node }))) return { module, node };
  if (same) return rootAt(context, { module, node: same }, mustBeFunction, aliases);
  const name = rootOf(node) as Identifier;
  const binding = isNameOrMember(node) && aliases < MAX_ALIASES ? await bindingOf(context, module, name) : undefined;
  if (!binding) return undefined;
  const byName = (isOptional: boolean): Root => ({ module, node, forward: [CALLED], isOptional });
  const { foreign, use } = binding;
  if (foreign) {
    if (!isBundled(foreign.obstacle)) return undefined;
    if (mustBeFunction || (use === node && readsOf(module.variableAt(name)!).some(isCalled))) return byName(true);
    const chain = memberChain(use);
    const path = use === node ? [] : chain.end === node ? chain.path : undefined;
    if (!path?.every((key) => /^[A-Za-z_$][\w$]*$/.test(key)) || foreign.obstacle !== 'package') return undefined;
    const { specifier, name: exported } = foreign.imported;
    // It may as well be data, for which its code would lie unused in the server's bundle.
    const source = { specifier, importer: foreign.importer.file };
    const bundle = await bundlePackages(context, [{ source, name: exported, keys: path }]);
    return 'kind' in bundle || !bundle.hasFunctions() || bundle.text().length > MAX_UNSURE_BYTES
      ? undefined
      : byName(true);
  }
  const value = use === node ? valueOf(binding.variable) : undefined;
  if (!value) return undefined;
  const source = { module: binding.module, node: value };
  const aliased = await rootAt(context, source, mustBeFunction, aliases + 1);
  if (aliased || !isModuleLevel(binding) || value.type !== 'CallExpression') return aliased;
  // What a factory returns has the factory's variables, and only its declaration can make those again.
  const functions = await withOrigins(context, (origins) =>
    origins.of(source).filter(({ kind }) => kind === 'function'),
  );
  if (functions.some(keepsVariables)) return byName(false);
  return functions.length === 0 && (mustBeFunction || wrapsFunction(source)) ? byName(true) : undefined;
}

/** A live function has one key, and may be given to several calls that keep it on the server. Those all have one text. */
export function keyOfRoot(project: Project, root: Root): string {
  return isServerCall(root) ? 'server' : functionKeyOf(project, root.module, root.node);
}

function keepsVariables({ module, node }: Code): boolean {
  const isOfMaker = (name: Node): boolean => {
    const variable = module.variableAt(name);
    return variable !== undefined && variable.scope.type !== 'module' && !contains(node, scopeNodeOf(variable));
  };
  return closest(node, isFunction) !== undefined && freeVariablesOf(module, node).names.some(isOfMaker);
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
