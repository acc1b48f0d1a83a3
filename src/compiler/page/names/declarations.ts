import * as reasons from '../../messages/reasons.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { isCallable, type Callable, type Node } from '../../parse/ast.ts';
import { DEFAULT_EXPORT, generatedKind } from '../../parse/erase-types.ts';
import { reassignmentOf } from '../../analysis/known-values.ts';
import { declarationOf } from '../../parse/module.ts';
import { homeOf, isModuleLevel, perCompile, stepAround, type Code } from '../code.ts';
import type { Context } from '../../context.ts';
import type { Named } from './meaning.ts';
import type { Variable } from '../../parse/module.ts';

/** A variable that page code may need. */
export interface Declaration extends Named {
  /** As messages call it. */
  name: string;
  place: string;
  /** The declarator, function or class that gives it its first value. An import or a scattered `var` has none. */
  step?: Code;
  /** The function or class that it is declared as. */
  fn?: Callable;
  /** Whether it is made anew for each call of a function, or each instance of a component. */
  isLocal: boolean;
  isReassigned: boolean;
  /** Whether a bundler gives its value: it is imported from a package, or from a CommonJS file. */
  isBundled: boolean;
  /** Why it has no value that the build could know. */
  obstacle?: Refusal;
}

export function declarationFor(context: Context, named: Named): Declaration {
  return known(context, named, named.variable);
}

const known = perCompile((_, { module, foreign }: Named, variable: Variable): Declaration => {
  const node = declarationOf(variable);
  const name = variable.name === DEFAULT_EXPORT ? 'the default export' : variable.name;
  const place = module.place(node ?? (variable.scope.block as Node));
  const isLocal = !isModuleLevel(module, variable);
  const isReassigned = !foreign && reassignmentOf(variable) !== undefined;
  const declaration: Declaration = { module, variable, foreign, name, place, isLocal, isReassigned, isBundled: false };
  const refuse = (why: (name: string, place: string) => reasons.Reason): Declaration => ({
    ...declaration,
    obstacle: refusals.runTimeValue(why(name, place)),
  });

  if (foreign) {
    const { obstacle, imported } = foreign;
    if (/^(package|unparsed|not-exported)$/.test(obstacle)) return { ...declaration, isBundled: true };
    const refusal =
      obstacle === 'builtin'
        ? refusals.nodeBuiltIn(name, place, imported.specifier)
        : refusals.importNotRead(name, place, obstacle, imported.specifier);
    return { ...declaration, obstacle: refusal };
  }
  if (!node) return refuse(reasons.isArguments);
  if (/^(Parameter|CatchClause)$/.test(variable.defs[0].type)) return refuse(reasons.isParameter);
  if (isCallable(node)) return { ...declaration, step: { module, node }, fn: node };

  const statement = node.parent;
  if (node.type !== 'VariableDeclarator' || statement.type !== 'VariableDeclaration')
    return refuse(reasons.setAtRunTime);
  if (statement.kind.includes('using') || (node.init && generatedKind(node.init) === 'other'))
    return refuse(reasons.setAtRunTime);
  const isOfLoop = statement.parent.type.startsWith('For');
  const isScattered = variable.defs.length > 1 && !(node.init && generatedKind(node.init));
  if (isScattered || isOfLoop || stepAround(homeOf(variable), node) !== node) {
    if (statement.kind === 'var' && !isLocal) return { ...declaration, isReassigned: true };
    return refuse(isOfLoop ? reasons.isLoopVariable : reasons.setAtRunTime);
  }
  const fn = node.id.type === 'Identifier' && node.init && isCallable(node.init) ? node.init : undefined;
  return { ...declaration, step: { module, node }, fn };
});
