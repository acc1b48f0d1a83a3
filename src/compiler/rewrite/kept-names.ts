// Frameworks drop an import from the client's build only when they themselves remove its last use, as with a loader.
// So a folded call goes on using the names that it did, in a function that never runs.
import type { Context } from '../context.ts';
import { findSites } from '../sites/find.ts';
import { closest, isCalled, isFunction, memberChain, type Call } from '../parse/ast.ts';
import { valueOf } from '../analysis/known-values.ts';
import { freeVariablesOf } from '../analysis/free-variables.ts';
import { stringLiteral } from './literal.ts';

/** The module's names that a call reads, each with its first member, so that a namespace is not used as a whole. */
export function keptNames({ module, options }: Context, call: Call): string[] {
  const sites = findSites(module, options.replace);
  const isInFunction = closest(call, isFunction) !== undefined;
  const kept = call.arguments.flatMap((argument) =>
    freeVariablesOf(module, argument).names.flatMap((name) => {
      const variable = module.variableAt(name);
      const { path, end } = memberChain(name);
      if (variable?.scope.type !== 'module' || (isCalled(end) && sites.has(end.parent))) return [];
      // Outside functions, a literal is there for the client anyway, and leads to no import.
      if (!isInFunction && valueOf(variable)?.type === 'Literal') return [];
      if (path.length === 0) return name.name;
      return name.name + (/^[A-Za-z_$][\w$]*$/.test(path[0]) ? `.${path[0]}` : `[${stringLiteral(path[0])}]`);
    }),
  );
  return [...new Set(kept)];
}
