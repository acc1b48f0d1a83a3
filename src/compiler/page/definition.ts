import type { Context } from '../context.ts';
import { findSites, type CallSite } from '../sites/find.ts';
import { isCallable, memberChain, type Node } from '../source/ast.ts';
import { bindingOf, type Constant } from '../static/bindings.ts';
import type { SourceFunction } from '../static/job.ts';
import { valueOf } from '../source/known-values.ts';

export type Definition = { constant: Constant; fn?: SourceFunction; handler?: CallSite };

/** The constant behind any number of plain aliases, and the function or handler that it is, if it is one. */
export async function definitionOf(context: Context, constant: Constant, seen = new Set<Node>()): Promise<Definition> {
  const { module, variable } = constant;
  const value = valueOf(variable);
  if (!value || seen.has(value)) return { constant };
  if (isCallable(value)) return { constant, fn: { module, node: value } };
  const site = findSites(module, context.options.replace).get(value);
  if (site?.format.handler) return { constant, handler: site };

  let name: Node = value;
  while (name.type === 'MemberExpression') name = name.object;
  if (name.type !== 'Identifier' || !module.variableAt(name) || memberChain(name).end !== value) return { constant };
  const binding = await bindingOf(context, module, name);
  return binding.kind === 'constant' && binding.use === value
    ? definitionOf(context, binding, seen.add(value))
    : { constant };
}
