// A checker in a later loader sees our output, and would blame the author for what folding did to it.
import type { CallSite } from '../sites/find.ts';
import type { Outcome } from './outcomes.ts';
import { closest, contains, type Call, type Node } from '../parse/ast.ts';
import { declarationOf, readsOf, type Module } from '../parse/module.ts';
import { freeVariablesOf } from '../analysis/free-variables.ts';

/** Whether a site can be rewritten so that the checker says just what it would have said. */
export function keepsTypes({ module, call }: CallSite, outcome: Outcome): boolean {
  // A mark takes a function out of the context that typed its parameters.
  if (outcome.kind === 'pinned' || !/\.([cm]?ts|tsx)$/.test(module.file)) return false;
  if (outcome.kind === 'runtime') return true;
  if (outcome.handler) return !outcome.handler.printed;
  // A parenthesis that starts a statement may join the line before.
  const startsStatement = closest(call, (node) => node.type === 'ExpressionStatement')?.start === call.start;
  return !startsStatement && !outcome.usesRegistry;
}

/** A statement that keeps an import's names in use, though helpers have taken their place. */
export function typeUsesOf(module: Module, source: Node): string {
  const used = module.declaredBy(source).filter((variable) => readsOf(variable).length > 0);
  return `void (0 as unknown as [${used.map(({ name }) => `typeof ${name}`).join(', ')}]);`;
}

/** A folded literal as any `string`, in a type that still uses each name that the call did. */
export function typedAsCall(module: Module, call: Call, literal: string): string {
  const names = freeVariablesOf(module, call).names.filter((name) => {
    const variable = module.variableAt(name);
    const declaration = variable && declarationOf(variable);
    return declaration && !contains(declaration, call);
  });
  const types = new Set(names.map(({ name }) => `typeof ${name}`));
  return `(${literal} as [${['string', ...types].join(', ')}][0])`;
}
