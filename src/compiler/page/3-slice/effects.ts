// What a statement or a function may change, as far as the source shows, in the program's own terms.
import type { Code } from '../../analysis/code.ts';
import { effectsOf, type Change, type Effects } from '../../analysis/effects.ts';
import type { Path } from '../../analysis/paths.ts';
import { contains, isFunction, type Node } from '../../parse/ast.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { isInSite } from '../../sites/arguments.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import type { Statement } from '../2-flatten/statements.ts';
import { mayHaveOwnCalls, usesOf, type Uses } from '../2-flatten/uses.ts';

/** What can change: a variable's value, a package as a whole, or a property of the global object. */
export type State = Declaration | SharedState;
export type SharedState = `package:${string}` | `global:${string}`;

export const stateOf = (declaration: Declaration): State =>
  declaration.imported ? `package:${declaration.imported.package}` : declaration;

/** A statement stands for the variables that its functions keep. */
export type Target = State | Statement;

/** Whether a function is written among the arguments of one of our calls, and so is text for a page. */
export function isPageText(program: Program, code: Code): boolean {
  const source = mayHaveOwnCalls(program, code.module) ? program.sources.sourceOf(code) : undefined;
  return source?.node.parent !== undefined && isInSite(program.context.options, source.module, source.node);
}

const ownCallsIn = memo(({ references }: Uses) => new Set(references.map(({ ownCall }) => ownCall?.node)));

const known = memo<[Program], [Map<Node, Effects>, Map<Node, Effects>]>(() => [new Map(), new Map()]);

/** The effects of evaluating a statement, or of calling a function. `onPage`: page text runs too. */
export function effectsIn(program: Program, code: Code, isCalled = false, onPage = false): Effects {
  const isSkipped = (each: Code): boolean => {
    if (isFunction(each.node)) return !onPage && isPageText(program, each);
    const statement = program.topStatementAround(each);
    const uses = statement && usesOf(program, statement);
    // A call of ours reads what it is given, and neither runs nor changes it.
    return (
      uses !== undefined && (ownCallsIn(uses).has(each.node) || uses.dead.some((branch) => contains(branch, each.node)))
    );
  };
  const find = (): Effects => effectsOf({ resolve: program.resolve, isSkipped }, code, isCalled);
  return onPage ? find() : entryOf(known(program)[Number(isCalled)], code.node, find);
}

export function targetOf(program: Program, { target }: Change): { target: Target; path: Path } | undefined {
  if ('global' in target) return { target: `global:${target.global.split('.')[0]}`, path: [] };
  const declaration = program.declarationOf(target);
  if (target.isClosure) return declaration.statement && { target: declaration.statement, path: [] };
  return { target: stateOf(declaration), path: declaration.imported ? [] : target.path };
}
