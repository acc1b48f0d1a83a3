// Predicts from the source which functions a call will write, so that one evaluation is usually enough.
import type { CallSite } from '../../sites/find.ts';
import { keyOf, type FunctionNode, type Node } from '../../parse/ast.ts';
import { localFunction } from '../../analysis/known-values.ts';
import type { SourceFunction } from './build.ts';

/** The functions that a call's literal arguments spell out or name, in the order in which a writer comes to them. */
export function spelledFunctions({ module, call, format }: CallSite): SourceFunction[] {
  const visit = (node: Node | null): FunctionNode[] => {
    if (node?.type === 'ArrayExpression') return node.elements.flatMap(visit);
    if (node?.type !== 'ObjectExpression') return [(node && localFunction(module, node)) ?? []].flat();
    return node.properties.flatMap((property) =>
      property.type === 'Property' && property.kind === 'init' && keyOf(property) !== 'toJSON'
        ? visit(property.value)
        : [],
    );
  };
  const written = format.pinned ? call.arguments.slice(0, format.calls ? undefined : 1) : [];
  return [...new Set(written.flatMap(visit))].map((node) => ({ module, node }));
}
