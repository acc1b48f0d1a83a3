import type { Context } from '../../context.ts';
import { contains, type Identifier, type Node } from '../../parse/ast.ts';
import type { Module } from '../../parse/module.ts';
import { freeVariablesOf, type FreeVariables } from '../../analysis/free-variables.ts';
import { perCompile, type Code } from '../code.ts';
import { deadBranches } from './dead-branches.ts';
import { replacementAt, type Replacement } from './defines.ts';
import { ownNameUses } from './own-names.ts';

/** What a piece of code takes from around it, once the build's defined names are in place. */
export interface Uses {
  /** Names that are declared outside it. */
  names: Identifier[];
  globals: Identifier[];
  ties: FreeVariables['ties'];
  replacements: Replacement[];
  /** Branches that the replacements make dead. Nothing in them is listed above. */
  dead: Node[];
}

async function findUses(context: Context, module: Module, root: Node, passed: boolean): Promise<Uses> {
  const branches = await deadBranches(context, module, root, passed);
  const dead = [...new Set(branches)].filter(
    (node) => !branches.some((other) => other !== node && contains(other, node)),
  );
  const uses: Uses = { names: [], globals: [], ties: [], replacements: [], dead };
  const isLive = (node: Node): boolean => !dead.some((branch) => contains(branch, node));
  const isReplaced = (start: Node): boolean => {
    const replacement = replacementAt(context.defines, module, start, passed);
    // A member of an object literal is a piece of its own, and ends where it ends.
    if (!replacement || !contains(root, replacement.node)) return false;
    uses.replacements.push(replacement);
    return true;
  };

  const { names, ties } = freeVariablesOf(module, root);
  const ownNames = context.options.carry ? ownNameUses(module, root) : [];
  for (const name of [...names, ...ownNames].filter(isLive)) {
    if (module.variableAt(name)) uses.names.push(name);
    else if (!isReplaced(name)) uses.globals.push(name);
  }
  uses.ties = ties.filter(({ node }) => isLive(node) && !(isImportMeta(node) && isReplaced(node)));
  return uses;
}

export const isImportMeta = (node: Node): boolean => node.type === 'MetaProperty' && node.meta.name === 'import';

const ofCarried = perCompile((context, module: Module, node: Node) => findUses(context, module, node, false));
const ofPassed = perCompile((context, module: Module, node: Node) => findUses(context, module, node, true));

/** `passed`: it is a function given to a site, and not one that is carried with it. */
export function usesOf(context: Context, { module, node }: Code, passed = false): Promise<Uses> {
  return (passed ? ofPassed : ofCarried)(context, module, node);
}
