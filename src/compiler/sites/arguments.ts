// Tells whether code stands in the arguments of a call site.
import type { CompileOptions } from '../options.ts';
import { closest, isFunction, type Node } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';
import { findSites } from './find.ts';
import { findPortableSites } from './portable.ts';

/** Whether `node` is written among the arguments of a call that makes text for the page, or is a function that is. */
export function isInSite({ replace, wrappers }: CompileOptions, module: Module, node: Node): boolean {
  const [sites, portables] = [findSites(module, replace), findPortableSites(module, wrappers)];
  if (sites.size + portables.size === 0) return false;
  const call = closest(node, (each) => sites.has(each) || portables.has(each));
  // A call in the arguments themselves runs on the server.
  const runsAtOnce =
    node.parent.type === 'CallExpression' &&
    node.parent.callee === node &&
    closest(node, (each) => each === call || isFunction(each)) === call;
  return call !== undefined && !runsAtOnce;
}
