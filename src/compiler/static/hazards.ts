import type { Context } from '../context.ts';
import * as reasons from '../messages/reasons.ts';
import type { Reason } from '../messages/reasons.ts';
import { findSites } from '../sites/find.ts';
import { thisUsesOf, type Callable, type Node } from '../source/ast.ts';
import { memo } from '../source/memo.ts';
import type { Module, Variable } from '../source/module.ts';
import { METHOD_FLOWS } from '../evaluate/built-ins.ts';
import { hazardsOf, type Hazard } from './follow-value.ts';
import { valueOf } from '../source/known-values.ts';

export function isPrimitive(node: Node | undefined): boolean {
  if (node?.type === 'Literal') return !node.regex;
  return /^(TemplateLiteral|BinaryExpression|UnaryExpression)$/.test(node?.type ?? '');
}

export const variableHazards = memo((context: Context, module: Module, variable: Variable): Hazard[] =>
  isPrimitive(valueOf(variable)) ? [] : hazardsOf(module, findSites(module, context.options.replace), variable),
);

/** What a method may do to the object that it is called on. */
export const thisHazards = memo((context: Context, module: Module, fn: Callable): Hazard[] =>
  fn.type === 'ArrowFunctionExpression'
    ? []
    : hazardsOf(module, findSites(module, context.options.replace), thisUsesOf(fn)),
);

/** Whether the source shows a change, as opposed to a use that might be one. */
export function isMutation({ kind, method }: Hazard): boolean {
  return kind === 'write' || (kind === 'call' && METHOD_FLOWS.get(method ?? '')?.mutates === true);
}

export function describeHazard(module: Module, name: string, hazard: Hazard): Reason {
  const place = module.place(hazard.node);
  if (isMutation(hazard)) return reasons.mutated(name, place);
  if (hazard.kind === 'call') return reasons.methodMayMutate(name, place);
  switch (hazard.exposure) {
    case 'export':
    case 'namespace':
      return reasons.exported(name, place);
    case 'template':
      return reasons.escapesToTemplate(name, place);
    case 'eval':
      return reasons.escapesToEval(name, place);
    default:
      return reasons.escapes(name, place);
  }
}
