import type { Context } from '../context.ts';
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

/** Whether a reason is a use that might change the value, which freezing it would rule out. */
export function isUnproven(reason: string): boolean {
  return /may (be )?mutate/.test(reason);
}

export function describeHazard(module: Module, name: string, hazard: Hazard): string {
  const place = module.place(hazard.node);
  if (isMutation(hazard)) return `${name} is mutated at ${place}`;
  if (hazard.kind === 'call') return `${name} may be mutated by a method call at ${place}`;
  switch (hazard.exposure) {
    case 'export':
    case 'namespace':
      return `${name} is exported at ${place} and not deeply frozen, so another module may mutate it`;
    case 'template':
      return `${name}, declared at ${place}, escapes to the template, which may mutate it`;
    case 'eval':
      return `${name} may be mutated by eval at ${place}`;
    default:
      return `${name} escapes at ${place}, and may be mutated from there`;
  }
}
