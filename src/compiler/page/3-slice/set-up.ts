// Says of each statement that reaches the page's state whether it is set-up, and what it changes. The observer has seen
// most of them run. One that it could not run is kept unless the source shows that it does not matter.
import type { Code } from '../../analysis/code.ts';
import type { Change } from '../../analysis/effects.ts';
import { isOfNetwork, isOnlyOnPages } from '../../analysis/globals.ts';
import type { Path } from '../../analysis/paths.ts';
import { contains, keyOf, type Identifier, type Node } from '../../parse/ast.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { isDeclaration, type Statement } from '../2-flatten/statements.ts';
import { freeUseAt, usesOf, type Reference } from '../2-flatten/uses.ts';
import { effectsIn, targetOf, type Target, stateOf } from './effects.ts';
import type { Observation, Report } from './observation.ts';
import { isProvided } from './obstacles.ts';
import { declaredBy, type Survey } from './reach.ts';

export interface SetUp {
  statement: Statement;
  target: Target;
  path: Path;
  /** Whether the change is seen. Otherwise the statement only hands the state to code that cannot be. */
  isSeen: boolean;
  /** For one that was not observed: how the source shows it. */
  change?: Change;
}

export const isVariable = (target: Target): target is Declaration => typeof target === 'object' && 'variable' in target;

/** What the observer saw a statement change. */
export function observedChanges(statement: Statement, { changes, reads }: Report): SetUp[] {
  return changes.flatMap(({ target, path }): SetUp | SetUp[] => {
    if (target !== 'packages') return { statement, target, path, isSeen: true };
    // A package counts its instances and fills its caches for any declaration that uses it.
    const packages = isDeclaration(statement) ? [] : new Set(reads.filter(({ imported }) => imported).map(stateOf));
    return Array.from(packages, (each) => ({ statement, target: each, path: [], isSeen: true }));
  });
}

/** The last call of a statement that logs, or that checks and throws. */
const REPORTS =
  /^(log|info|warn|error|debug|trace|fatal|assert\w*|invariant|ok|(deep|strict|deepStrict)?[eE]qual|validate\w*|parse)$/;

export function onlyReports({ at: { node } }: Change): boolean {
  let call = node;
  while (call.parent.type === 'MemberExpression' && call.parent.parent.type === 'CallExpression')
    call = call.parent.parent;
  const { callee } = call as { callee: Node };
  return REPORTS.test(
    (callee.type === 'MemberExpression' ? keyOf(callee) : callee.type === 'Identifier' ? callee.name : '') ?? '',
  );
}

/** What the source shows that a statement may change. With `withCalls`, each package that it calls is among that. */
export function suspectedChanges(
  program: Program,
  observation: Observation,
  statement: Statement,
  withCalls = false,
): SetUp[] {
  const { changes, isComplete } = effectsIn(program, statement);
  const isForEffect = !isDeclaration(statement);
  const found = changes.flatMap((change): SetUp | [] => {
    const { kind, givenTo, isFunction } = change;
    const place = targetOf(program, change);
    // What is given to a browser's own function runs on the page. Any other callback is the server's, and comes later.
    if (!place || (givenTo && !(givenTo.kind === 'global' && isOnlyOnPages(givenTo.name!.split('.')[0])))) return [];
    const { target, path } = place;
    if (kind !== 'write') {
      const keys = path.slice(0, -1);
      const isPrimitive =
        isVariable(target) &&
        !keys.includes(null) &&
        typeof observation.slotOf(target, keys as string[])?.value === 'string';
      const isHarmless = isFunction || isPrimitive || 'global' in change.target || onlyReports(change);
      if (isHarmless || !isForEffect || (kind === 'call' && !(withCalls && typeof target === 'string'))) return [];
    }
    // A callback that an object keeps, or a setter of a part that cannot be seen, may reach any other part of it.
    const isCallback = change.isReceiver && change.callee!.kind === 'argument' && change.at.node !== change.entry;
    const maySet = change.isBlind && path.length > 1 && isVariable(target) && !observation.slotOf(target);
    // What cannot be seen may be a function, and its method may change what a call gives, as `scale.domain(…)` does.
    const mayBeCalled = kind !== 'write' && isVariable(target) && !observation.slotOf(target);
    const reached = isCallback || maySet ? [null] : path;
    return { statement, target, path: mayBeCalled ? reached.slice(0, -1) : reached, isSeen: kind === 'write', change };
  });
  // What could not be followed to its end may change all that the statement names.
  const named =
    isComplete || !isForEffect
      ? []
      : usesOf(program, statement).references.filter(({ declaration }) => !declaration.fn && !declaration.literal);
  return [
    ...found,
    ...named.map(({ declaration }) => ({ statement, target: stateOf(declaration), path: [null], isSeen: false })),
  ];
}

/** A `var` that has no one declarator is changed by each statement that declares it. */
export function scatteredChanges(program: Program, statement: Statement): SetUp[] {
  const scattered = declaredBy(program, statement).filter((declaration) => !declaration.statement);
  return scattered.map((target) => ({ statement, target, path: [], isSeen: true }));
}

/** Whether a change bears on anything that the page needs, or that its values are derived from. */
export function isRelevant({ needed, evaluated }: Survey, { target }: SetUp): boolean {
  if (typeof target === 'string')
    return needed.states.has(target) || evaluated.states.has(target) || target.startsWith('global:');
  return isVariable(target)
    ? needed.states.has(target) || evaluated.states.has(target)
    : evaluated.statements.has(target);
}

export function leadsToOwnCall(program: Program, statement: Statement, report: Report): boolean {
  if (report.cause?.kind === 'own-call') return true;
  return effectsIn(program, statement).names.some((name) => {
    const use = name.givenTo ? undefined : freeUseAt(program, name);
    return use && 'declaration' in use && (use as Reference).ownCall?.site;
  });
}

/**
 * Whether a statement that only hands the state over does work of the server's too: it uses the network, a global that no
 * page has, or a package that the page has no use for. What is passed to the state's own code, as a plugin is, has a use.
 */
export function doesServerWork(program: Program, changes: SetUp[], packages: ReadonlySet<Target>): boolean {
  const [{ statement }] = changes;
  const effects = effectsIn(program, statement);
  const isOfPage = ({ callee }: Pick<Change, 'callee'>): boolean =>
    !callee?.maker || packages.has(stateOf(program.declarationOf(callee.maker)));
  const calls = changes.flatMap(({ change }) => (change?.isReceiver && isOfPage(change) ? change.at : []));
  const isPassed = ({ module, node }: Code): boolean =>
    calls.some(
      (call) =>
        call.module === module &&
        (call.node as { arguments: Node[] }).arguments.some((argument) => contains(argument, node)),
    );
  const isMissing = (name: Code): boolean => {
    const use = freeUseAt(program, name);
    if (!use || 'declaration' in use || use.node.type !== 'Identifier') return false;
    if (changes.some(({ target }) => target === `global:${(use.node as Identifier).name}`)) return false;
    return isOfNetwork(use.node.name) || !isProvided(program, { module: use.module, node: use.node });
  };
  const usesOtherPackage = effects.packageCalls.some((call) => !call.givenTo && !isOfPage(call) && !isPassed(call.at));
  return (
    usesOtherPackage ||
    effects.names.some((name) => !name.givenTo && isMissing(name)) ||
    effects.names.some((name) => name.givenTo?.kind === 'global' && isMissing(name))
  );
}
