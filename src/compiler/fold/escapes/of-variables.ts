// The escapes of a variable or of a method's `this`, and the reason that each gives.
import type { Context } from '../../context.ts';
import * as reasons from '../../messages/reasons.ts';
import type { Reason } from '../../messages/reasons.ts';
import { findSites } from '../../sites/find.ts';
import { thisUsesOf, type Callable, type Node } from '../../parse/ast.ts';
import { METHOD_FLOWS } from '../../analysis/built-ins.ts';
import { memo } from '../../parse/memo.ts';
import type { Module, Variable } from '../../parse/module.ts';
import { followValue, type Escape } from './follow-value.ts';
import { valueOf } from '../../analysis/known-values.ts';

export function isPrimitive(node: Node | undefined): boolean {
  if (node?.type === 'Literal') return !node.regex;
  return /^(TemplateLiteral|BinaryExpression|UnaryExpression)$/.test(node?.type ?? '');
}

/** All of a variable's escapes, the latent ones too, for the realm to check against its value. */
export const variableRisks = memo((context: Context, module: Module, variable: Variable): Escape[] =>
  isPrimitive(valueOf(variable)) ? [] : followValue(module, findSites(module, context.options.replace), variable),
);

/** A variable's escapes, without the latent ones. */
export const variableEscapes = memo((context: Context, module: Module, variable: Variable): Escape[] =>
  variableRisks(context, module, variable).filter(({ isLatent }) => !isLatent),
);

/** What a method may do to the object that it is called on. */
export const thisEscapes = memo((context: Context, module: Module, fn: Callable): Escape[] =>
  fn.type === 'ArrowFunctionExpression'
    ? []
    : followValue(module, findSites(module, context.options.replace), thisUsesOf(fn)),
);

/** Whether the source shows a change, as opposed to a use that might be one. */
export function isMutation({ kind, method }: Escape): boolean {
  return kind === 'write' || (kind === 'call' && METHOD_FLOWS.get(method ?? '')?.mutates === true);
}

export function describeEscape(module: Module, name: string, escape: Escape): Reason {
  const place = module.place(escape.node);
  if (isMutation(escape)) return reasons.mutated(name, place);
  if (escape.kind === 'freeze') return reasons.frozenLater(name, place);
  if (escape.kind === 'call') return reasons.methodMayMutate(name, place);
  switch (escape.exposure) {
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
