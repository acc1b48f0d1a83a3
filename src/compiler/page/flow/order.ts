import type { Context } from '../../context.ts';
import { isFunction } from '../../parse/ast.ts';
import type { Module } from '../../parse/module.ts';
import type { Code } from '../code.ts';
import { loadOrder } from './importers.ts';
import { namespaceSources } from '../names/meaning.ts';

/** Whether a step only makes a function, which reads nothing and so can come before all else. */
export function makesFunction({ node }: Code): boolean {
  return isFunction(
    node.type === 'VariableDeclarator' && node.init && node.id.type === 'Identifier' ? node.init : node,
  );
}

/** Steps as they run: functions first, then module by module, and last those inside functions. */
export async function inLoadOrder(context: Context, steps: Code[]): Promise<Code[]> {
  const others = steps.filter((step) => !makesFunction(step));
  const imported = new Set(others.map(({ module }) => module).filter((module) => module !== context.module));
  const files = new Map((imported.size > 1 ? await loadOrder(context) : []).map((file, index) => [file, index]));
  const rankOf = (module: Module): number => {
    const source = namespaceSources.get(module);
    return source ? rankOf(source) + 0.5 : module === context.module ? files.size : (files.get(module.file) ?? -1);
  };
  const depthOf = ({ node }: Code): number => {
    let depth = 0;
    for (let each = node.parent; each; each = each.parent) if (each.type === 'BlockStatement') depth++;
    return depth;
  };
  others.sort((a, b) => depthOf(a) - depthOf(b) || rankOf(a.module) - rankOf(b.module) || a.node.start - b.node.start);
  return [...steps.filter(makesFunction), ...others];
}
