// Finds where the server changes state after its modules have loaded, in code that is in use: the site's module exports
// it or calls it, or a statement hands it to the outside. A library's setter that nobody imports is no change.
import { METHOD_FLOWS } from '../../analysis/built-ins.ts';
import { isNameOrMember, type Code } from '../../analysis/code.ts';
import type { Change } from '../../analysis/effects.ts';
import { Origins } from '../../analysis/origins/origins.ts';
import type { Path } from '../../analysis/paths.ts';
import { exportsOf, importOf } from '../../modules/exports.ts';
import {
  closest,
  contains,
  isCalled,
  isFunction,
  keyOf,
  memberChain,
  walk,
  type FunctionNode,
  type Node,
} from '../../parse/ast.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { readsOf, type Variable } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { isDeclaration, type Statement } from '../2-flatten/statements.ts';
import { probedBy } from '../bundler/output.ts';
import type { Decisions } from './decisions.ts';
import { effectsIn, isPageText, targetOf, type Target } from './effects.ts';
import { staysBehind } from './reach.ts';
import { isVariable } from './set-up.ts';

export interface LaterChange {
  target: Target;
  path: Path;
  change: Change;
  /** The operation of the server's own code that leads to it. */
  entry: Code;
}

/** Names that tell a change, where the code behind them cannot be seen. */
const CHANGING =
  /^(set|add|append|use|extend|register|define|remove|delete|clear|reset|update|enable|disable|config|locale|plugin|install|push|merge|assign)/;

function changesIn(
  program: Program,
  code: Code,
  isCalled: boolean,
  isWanted: (change: Change) => boolean,
): LaterChange[] {
  return effectsIn(program, code, isCalled).changes.flatMap((change) => {
    const isChange =
      change.kind === 'write' ||
      (change.kind === 'handover' &&
        !change.isFunction &&
        CHANGING.test(change.calleeName ?? '') &&
        (change.isReceiver || /^(merge|assign|extend|set)$/.test(change.calleeName!)));
    const place = isChange && isWanted(change) ? targetOf(program, change) : undefined;
    return place ? { ...place, change, entry: { module: code.module, node: change.entry } } : [];
  });
}

const functionsIn = memo((root: Node): FunctionNode[] => {
  const functions: FunctionNode[] = [];
  walk(root, (node) => void (isFunction(node) && functions.push(node)));
  return functions;
});

/** What the site's module exports, as the program has it. */
const exportedBy = memo((program: Program): Set<Variable> => {
  const { module } = program.context;
  const own = module.blocks
    ? [...module.topLevel.values()].filter((variable) => !importOf(variable))
    : [...exportsOf(module).named.values()];
  return new Set(
    own.flatMap((variable) => {
      if (!variable || 'specifier' in variable) return [];
      return [
        variable,
        program.declarationAt(module, variable.identifiers[0] as never)?.declaration.variable ?? variable,
      ];
    }),
  );
});

/** Whether the server may call a function of the site's module once that has loaded. */
function runsLater(program: Program, { module, node: fn }: Code<FunctionNode>, seen = new Set<Node>()): boolean {
  if (seen.has(fn) || isPageText(program, { module, node: fn })) return false;
  seen.add(fn);
  const isLater = (use: Node): boolean => {
    if (closest(use, (each) => probedBy(each) !== undefined) || isPageText(program, { module, node: use }))
      return false;
    const { parent } = use;
    const method =
      parent.type === 'CallExpression' && parent.callee.type === 'MemberExpression' ? keyOf(parent.callee) : undefined;
    const isRun =
      isCalled(use) ||
      METHOD_FLOWS.get(method ?? '')?.callback ||
      (parent.type === 'NewExpression' && parent.callee === use);
    const caller = closest(use, isFunction);
    return !isRun || (caller !== undefined && runsLater(program, { module, node: caller }, seen));
  };
  const { parent } = fn;
  const isMethod = parent.type === 'Property';
  const isConstructor = parent.type === 'MethodDefinition' && parent.kind === 'constructor';
  // What a call makes of a function, as `memoize(fn)` does, runs it in its stead.
  const isWrapped =
    parent.type === 'CallExpression' && parent.callee !== fn && parent.parent.type === 'VariableDeclarator';
  const value = isMethod
    ? parent.parent
    : isConstructor
      ? parent.parent.parent
      : isWrapped && isLater(fn)
        ? parent
        : fn;
  const declaration = value.type.endsWith('Declaration') ? value : value.parent;
  if (!/^(Function|Class|Variable)Declarat/.test(declaration.type)) return value !== fn || isLater(fn);
  const variables = module.declaredBy(declaration).slice(0, declaration.type === 'VariableDeclarator' ? undefined : 1);
  const uses = variables.flatMap(readsOf).map((read) => (isMethod || isWrapped ? memberChain(read).end : read));
  return variables.some((variable) => exportedBy(program).has(variable)) || uses.some(isLater);
}

const changesByFunction = memo<[Program], Map<Node, LaterChange[]>>(() => new Map());

/** The functions of other modules that the site's module exports, by themselves or as members. */
const reExportedFunctions = memo((program: Program): Code[] =>
  [...exportedBy(program)].flatMap((variable) => {
    const declaration = program.knownDeclarationOf(variable);
    const { module, node } = declaration?.statement ?? {};
    const init = node?.type === 'VariableDeclarator' ? node.init : undefined;
    if (!declaration?.fn && !(init && (isNameOrMember(init) || init.type === 'ObjectExpression'))) return [];
    const origins = new Origins(program.resolve);
    const values = origins.of({ module: module!, node: declaration!.fn ?? init! });
    return [...values, ...origins.at(values, [null])].filter(
      (value) =>
        isFunction(value.node) && value.kind === 'function' && value.module.file !== program.context.module.file,
    );
  }),
);

const hasCallback = memo((root: Node): boolean =>
  functionsIn(root).some(({ parent }) => parent.type === 'CallExpression' || parent.type === 'Property'),
);

/** What the server may change. What `isPageCode` tells is left out: its changes are the page's own. */
export function laterChanges(decisions: Decisions, isPageCode: (node: Node) => boolean = () => false): LaterChange[] {
  const { program, survey, observation, leftBehind } = decisions;
  const byCalling = (fn: Code): LaterChange[] =>
    isPageCode(fn.node)
      ? []
      : entryOf(changesByFunction(program), fn.node, () => changesIn(program, fn, true, () => true));
  const found = reExportedFunctions(program).map(byCalling);
  for (const statement of survey.reaching) {
    const { module } = statement;
    const isOwn = module.file === program.context.module.file;
    if (isPageCode(statement.node) || (program.isLocal(statement) && !module.blocks)) continue;
    if (program.sources.markOf(statement) === 'server') continue;
    for (const fn of isOwn ? laterFunctionsIn(program, statement) : []) found.push(byCalling(fn));
    // What leads to one of our calls is the server at work, as is a component's script. Logging is nobody's.
    const isAtWork =
      isOwn &&
      (leftBehind.get(statement)?.length === 0 ||
        (program.isLocal(statement) && !observation.reports.has(statement)) ||
        (staysBehind(program, statement) && statement.node.type !== 'FunctionDeclaration'));
    const mayHandOver =
      observation.reports.get(statement)?.cause || (!isDeclaration(statement) && hasCallback(statement.node));
    if (isAtWork || mayHandOver)
      found.push(changesIn(program, statement, false, ({ givenTo }) => isAtWork || givenTo !== undefined));
  }
  return found.flat();
}

const laterFunctions = memo<[Program], Map<Statement, Code[]>>(() => new Map());

const laterFunctionsIn = (program: Program, statement: Statement): Code[] =>
  entryOf(laterFunctions(program), statement, () =>
    functionsIn(statement.node)
      .map((node) => ({ module: statement.module, node }))
      .filter((fn) => runsLater(program, fn)),
  );

const byTarget = memo((decisions: Decisions): Map<Target, LaterChange[]> => {
  const changes = new Map<Target, LaterChange[]>();
  for (const each of laterChanges(decisions)) entryOf(changes, each.target, () => []).push(each);
  return changes;
});

/** The statements beside a local variable are its set-up, and have been observed. */
export function isLocalSetUp({ survey }: Decisions, { target, change, entry }: LaterChange): boolean {
  if (!isVariable(target) || !target.isLocal || change.givenTo) return false;
  return [...survey.candidates].some(({ module, node }) => module === entry.module && contains(node, entry.node));
}

export function laterChangesTo(decisions: Decisions, declaration: Declaration): LaterChange[] {
  return (byTarget(decisions).get(declaration) ?? []).filter((each) => !isLocalSetUp(decisions, each));
}
