// Finds the values that must ship as code after all: where the two would disagree, or where the code is much smaller.
import type { Code } from '../../analysis/code.ts';
import { isFunction, walk, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import { makesFunction, type Statement } from '../2-flatten/statements.ts';
import { usesOf } from '../2-flatten/uses.ts';
import type { Decisions } from './decisions.ts';
import type { Demand } from './demand.ts';
import { stateOf } from './effects.ts';
import type { Selection } from './selection.ts';
import { isVariable } from './set-up.ts';

/** The holders of the selection's values that cannot stay values. */
export function valuesToDemote(decisions: Decisions, selection: Selection): (Declaration | Node)[] {
  const { program, observation } = decisions;
  // By declaration: the first statement that the page runs and that reads or changes it.
  const firstUsers = new Map<Declaration, Statement>();
  const running =
    selection.demands.size > 0
      ? [...selection.statements].filter((each) => !makesFunction(each)).sort(program.inOrder)
      : [];
  for (const statement of running) {
    const changed = (observation.reports.get(statement)?.changes ?? []).flatMap(({ target }) =>
      target !== 'packages' && isVariable(target) ? target : [],
    );
    for (const declaration of [...decisions.inputsOf(statement), ...changed])
      entryOf(firstUsers, declaration, () => statement);
  }
  const usesPagePackage = (statement: Statement): boolean =>
    observation.reports.get(statement)!.reads.some((input) => input.imported && selection.shared.has(stateOf(input)));

  return [...selection.demands].flatMap(([demand, { declaration, holder }]) => {
    // An object that code makes on the page must not be written a second time, nor one that a package there may know.
    const isMadeByCode = [...demand.makers].some(
      (maker) =>
        (selection.statements.has(maker) && !(maker === declaration.statement && holder !== declaration)) ||
        usesPagePackage(maker),
    );
    // A value is written as it ends up, which is wrong for code that saw it earlier, or that changes it once more.
    const user = holder === declaration ? firstUsers.get(declaration) : undefined;
    const { reads } = selection.declarations.get(declaration)!;
    const isSeenEarlier =
      user &&
      reads.some((read) =>
        decisions.setUpsOf(declaration, read).some(({ statement }) => program.inOrder(statement, user) >= 0),
      );
    return isMadeByCode ||
      isSeenEarlier ||
      (holder === declaration && isSmallerAsCode(decisions, selection, declaration, demand))
      ? holder
      : [];
  });
}

/** A smaller value is not worth the time that the page would take to compute it. */
const MIN_SIZE = 600;
const RATIO = 3;

/** Whether a value's code is much smaller than it, and has no literal that would otherwise stay behind. */
function isSmallerAsCode(
  decisions: Decisions,
  selection: Selection,
  declaration: Declaration,
  { size, strings }: Demand,
): boolean {
  if (size < MIN_SIZE || !declaration.statement || declaration.literal || declaration.isLocal) return false;
  const { program, obstacles, serverOnly } = decisions;
  const statementsOf = (each: Declaration): Statement[] => [
    ...(each.statement ? [each.statement] : []),
    ...decisions.setUpsOf(each).map(({ statement }) => statement),
  ];
  const own = new Set(statementsOf(declaration));
  const statements = new Set(own);
  const isInValue = (text: string): boolean => text.length < 2 || strings.some((each) => each.text.includes(text));
  let codeSize = 0;
  for (const statement of statements) {
    codeSize += statement.node.end - statement.node.start;
    const uses = usesOf(program, statement);
    if (
      RATIO * codeSize > size ||
      uses.replacements.length > 0 ||
      hasPrivateLiteral(statement, own.has(statement), isInValue)
    )
      return false;
    if (
      obstacles.whyNotRun(statement, [{ kind: 'code', node: statement.node }]) ||
      serverOnly.isServerOnly(statement.module.file)
    )
      return false;
    for (const { declaration: input } of uses.references) {
      const isOnPage = selection.declarations.get(input)?.reads.some((read) => read.length === 0 || input.fn);
      if (input.imported || input.obstacle) return false;
      if (!isOnPage) for (const next of statementsOf(input)) statements.add(next);
    }
  }
  return true;
}

/** Any string that is not in the value, and any number of a constant that is spelled out, unless it may be a size. */
function hasPrivateLiteral(
  { module, node: root }: Code,
  isOwn: boolean,
  isInValue: (text: string) => boolean,
): boolean {
  let [found, isSpelledOut, hasNumber] = [false, !isOwn, false];
  walk(root, (node) => {
    if (node.type === 'Literal' && typeof node.value === 'string') found ||= !isInValue(node.value);
    else if (node.type === 'TemplateElement') found ||= !isInValue(node.value.raw);
    else if (node.type === 'Literal') hasNumber ||= !(typeof node.value === 'number' && isRound(node.value));
    isSpelledOut &&= !isFunction(node) && !/^(Call|New)Expression$|Statement$/.test(node.type);
  });
  return (
    found ||
    (isSpelledOut && hasNumber) ||
    module.comments.some(({ start, value }) => root.start < start && start < root.end && !value.includes('__PURE__'))
  );
}

const isRound = (value: number): boolean =>
  value < 1000 || /^\d0+$/.test(`${value}`) || Number.isInteger(Math.log2(value));
