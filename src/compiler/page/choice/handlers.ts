// Page code reaches another handler by that handler's name on the page.
import type { Context } from '../../context.ts';
import { findSites, type CallSite } from '../../sites/find.ts';
import { fixedNameOf, hasDefaultName } from '../../sites/page-name.ts';
import { memberChain, type Identifier, type Node } from '../../parse/ast.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { initialisationAt } from '../../analysis/initialisation.ts';
import { rootOf, type Code } from '../code.ts';
import { meaningOf, type Named } from '../names/meaning.ts';

/** How the text names a handler: by a fixed name, or by one that is read when the text is printed. */
export type HandlerName =
  | { kind: 'fixed'; name: string }
  /** `source` reads the handler at the site. `isLater`: it may not exist yet. */
  | { kind: 'read'; source: string; isLater: boolean }
  /** A handler that is made after the site, and whose name is therefore drawn ahead of both. */
  | { kind: 'reserved'; site: CallSite };

/** The call of `stringified` that a variable holds, behind any number of plain aliases. */
export async function handlerOf(
  context: Context,
  { module, variable }: Named,
  seen = new Set<Node>(),
): Promise<CallSite | undefined> {
  const value = valueOf(variable);
  if (!value || seen.has(value)) return undefined;
  const site = findSites(module, context.options.replace).get(value);
  if (site) return site.format.handler && site;
  const name = rootOf(value);
  const meaning = name.type === 'Identifier' ? await meaningOf(context, module, name) : undefined;
  return meaning?.use === value ? handlerOf(context, meaning, seen.add(value)) : undefined;
}

/** Whether a name means at the site what it means where it stands. */
export function isVisibleAt(site: Code, { module, node }: Code<Identifier>): boolean {
  return module === site.module && module.lookUp(node.name, site.node) === module.variableAt(node);
}

/** Nothing where the name is only known at run time, and the handler cannot be reached from the site. */
export function handlerName(
  context: Context,
  site: Code,
  name: Code<Identifier>,
  use: Node,
  handler: CallSite,
): HandlerName | undefined {
  const fixed = fixedNameOf(context, handler);
  if (fixed !== undefined) return { kind: 'fixed', name: fixed };
  if (!isVisibleAt(site, name)) return undefined;
  const variable = site.module.variableAt(name.node)!;
  const isLater =
    valueOf(variable) === handler.call && initialisationAt(site.module, variable, site.node) === 'unknown';
  const isInBlock = /^(BlockStatement|Program)$/.test(handler.call.parent.parent.parent?.type ?? '');
  return isLater && isInBlock && hasDefaultName(handler)
    ? { kind: 'reserved', site: handler }
    : { kind: 'read', source: sourceOfUse(use), isLater };
}

/** A name, or a namespace's member, as plain JavaScript on one line. */
export function sourceOfUse(use: Node): string {
  const root = rootOf(use) as Identifier;
  let text = root.name;
  const { path } = memberChain(root);
  for (let node: Node = root; node !== use; node = node.parent) text += `[${JSON.stringify(path.shift())}]`;
  return text;
}
