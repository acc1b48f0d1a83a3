// What a piece of code takes from around it, once the build's defined names are in place.
import { isImportMeta, type Code } from '../../analysis/code.ts';
import { deadBranches } from '../../analysis/dead-branches.ts';
import { replacementAt, type Replacement } from '../../analysis/defines.ts';
import { freeVariablesOf, type FreeVariables } from '../../analysis/free-variables.ts';
import { ownNameUses, holderAt } from '../../analysis/own-names.ts';
import { importOf } from '../../modules/exports.ts';
import { contains, isCalled, memberChain, type Identifier, type Node } from '../../parse/ast.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import { findSites, type CallSite } from '../../sites/find.ts';
import { importPattern } from '../../sites/formats.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import type { Declaration } from './declarations.ts';
import type { Program } from './program.ts';

/** One use of a name that is declared outside the code. */
export interface Reference extends Code<Identifier> {
  /** The name, with the member where it is a namespace's. */
  use: Node;
  declaration: Declaration;
  /** Set where it is the callee of one of our calls. One with no `site` gives back its argument, as `portable` does. */
  ownCall?: OwnCall;
  /** Set where the option `globals` lists it: the text by which the page has its own. */
  provided?: string;
}

export interface OwnCall {
  node: Node;
  site?: CallSite;
}

export interface Uses {
  references: Reference[];
  globals: Identifier[];
  ties: FreeVariables['ties'];
  replacements: Replacement[];
  /** Branches that the replacements make dead. Nothing in them is listed above. */
  dead: Node[];
}

const knownUses = memo<[Program], [Map<Node, Uses>, Map<Node, Uses>]>(() => [new Map(), new Map()]);

/** `passed`: it is a function given to a site, and not one that is carried with it. */
export function usesOf(program: Program, code: Code, passed = false): Uses {
  return entryOf(knownUses(program)[Number(passed)], code.node, () => findUses(program, code, passed));
}

const ownNamesOf = memo(ownNameUses);

function findUses(program: Program, { module, node: root }: Code, passed: boolean): Uses {
  const { defines, options } = program.context;
  const branches = deadBranches({ defines, resolve: program.resolve }, { module, node: root }, passed);
  const dead = [...new Set(branches)].filter(
    (node) => !branches.some((other) => other !== node && contains(other, node)),
  );
  const uses: Uses = { references: [], globals: [], ties: [], replacements: [], dead };
  const isLive = (node: Node): boolean => !dead.some((branch) => contains(branch, node));
  const isReplaced = (start: Node): boolean => {
    const replacement = replacementAt(defines, module, start, passed);
    // A member of an object literal is a piece of its own, and ends where it ends.
    if (!replacement || !contains(root, replacement.node)) return false;
    uses.replacements.push(replacement);
    return true;
  };
  const { names, ties } = freeVariablesOf(module, root);
  for (const node of names.filter(isLive)) {
    const found = program.declarationAt(module, node);
    if (found)
      uses.references.push({
        module,
        node,
        ownCall: ownCallAt(program, { module, node }),
        provided: providedAs(program, { module, node }, found.use),
        declaration: found.declaration,
        use: found.use,
      });
    else if (!isReplaced(node)) uses.globals.push(node);
  }
  for (const node of options.carry ? ownNamesOf(module, root).filter(isLive) : []) {
    const [holder] = holderAt(module, node)!.identifiers;
    uses.references.push({
      module,
      node,
      use: node,
      declaration: program.declarationAt(module, holder as Identifier)!.declaration,
    });
  }
  uses.ties = ties.filter(({ node }) => isLive(node) && !(isImportMeta(node) && isReplaced(node)));
  return uses;
}

const importers = memo<[Program], Map<Module, boolean>>(() => new Map());

/** Whether a module's source imports this package. */
export const mayHaveOwnCalls = (program: Program, module: Module): boolean =>
  entryOf(
    importers(program),
    module,
    () =>
      module === program.context.module ||
      importPattern(program.context.options.replace).test(program.sources.textOf(module)),
  );

function ownCallAt(program: Program, name: Code<Identifier>): OwnCall | undefined {
  const callOf = (node: Node): Node | undefined => {
    const { end } = memberChain(node);
    return isCalled(end) ? end.parent : undefined;
  };
  const node = callOf(name.node);
  const source = node && mayHaveOwnCalls(program, name.module) && program.sources.sourceOf(name);
  const call = source && source.node.parent && callOf(source.node);
  if (!source || !call) return undefined;
  const site = findSites(source.module, program.context.options.replace).get(call);
  return site || portableArgumentOf(source.module, call) ? { node, site } : undefined;
}

/** The option lists a name as the source spells it, which Rolldown may have replaced with that of its declaration. */
function providedAs(program: Program, name: Code<Identifier>, use: Node): string | undefined {
  const { globals } = program.context.options;
  const source = globals.length > 0 ? program.sources.sourceOf(name) : undefined;
  if (source?.node.type !== 'Identifier' || !globals.includes(source.node.name)) return undefined;
  if (source.module === name.module) return name.module.textOf(use);
  const variable = source.module.variableAt(source.node);
  const [key] = memberChain(source.node).path;
  const hasLostKey =
    variable && importOf(variable)?.name === '*' && key !== undefined && memberChain(name.node).path[0] !== key;
  return hasLostKey ? `${source.node.name}[${JSON.stringify(key)}]` : source.node.name;
}

const usesByNode = memo(({ references, globals, ties }: Uses): Map<Node, Reference | undefined> => {
  const others = [...globals, ...ties.map(({ node }) => node)].map((node) => [node, undefined] as const);
  return new Map<Node, Reference | undefined>([...others, ...references.map((each) => [each.node, each] as const)]);
});

/** What a name is to the module's statement that has it: a reference, or as it stands a global. Nothing for any other. */
export function freeUseAt(program: Program, code: Code): Reference | Code | undefined {
  const statement = program.topStatementAround(code);
  const uses = statement && usesByNode(usesOf(program, statement));
  return uses?.has(code.node) ? (uses.get(code.node) ?? { module: code.module, node: code.node }) : undefined;
}
