// Page code reaches another handler by that handler's name on the page.
import { rootOf, type Code } from '../../analysis/code.ts';
import { initialisationAt } from '../../analysis/initialisation.ts';
import { valueOf } from '../../analysis/known-values.ts';
import type { Context } from '../../context.ts';
import { memberChain, type Identifier, type Node } from '../../parse/ast.ts';
import type { CallSite } from '../../sites/find.ts';
import { fixedNameOf, hasDefaultName } from '../../sites/page-name.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { usesOf, type Reference } from '../2-flatten/uses.ts';

/** How the text names a handler: by a fixed name, or by one that is read when the text is printed. */
export type HandlerName =
  | { kind: 'fixed'; name: string }
  /** `source` reads the handler at the site. `isLater`: it may not exist yet. */
  | { kind: 'read'; source: string; isLater: boolean }
  /** A handler that is made after the site, and whose name is therefore drawn ahead of both. */
  | { kind: 'reserved'; site: CallSite };

/** The call of `stringified` that a variable holds, behind any number of plain aliases. */
export function handlerOf(program: Program, start: Declaration): CallSite | undefined {
  if (start.fn || start.literal) return undefined;
  const aliases = new Set([start]);
  for (const { variable, statement, fn, literal } of aliases) {
    const value = statement && !fn && !literal ? valueOf(variable) : undefined;
    if (!value || !/^(Call|Member)Expression$|^Identifier$/.test(value.type)) return undefined;
    const [first] = usesOf(program, statement!).references;
    if (first?.ownCall?.node === value) return first.ownCall.site?.format.handler && first.ownCall.site;
    if (first?.use === value) aliases.add(first.declaration);
  }
  return undefined;
}

/** A reference as the source has it, where the site can read the same thing by the same name. */
export function visibleAt(
  program: Program,
  site: Code,
  reference: Reference,
): { name: Code<Identifier>; source: string } | undefined {
  const { module, node } = program.sources.sourceOf(reference) ?? {};
  if (
    module !== site.module ||
    node?.type !== 'Identifier' ||
    module.lookUp(node.name, site.node) !== module.variableAt(node)
  )
    return undefined;
  const use = program.declarationAt(module, node)?.use;
  return use && { name: { module, node }, source: sourceOfUse(use) };
}

/** Nothing where the name is only known at run time, and the handler cannot be reached from the site. */
export function handlerName(
  context: Context,
  site: Code,
  visible: ReturnType<typeof visibleAt>,
  handler: CallSite,
): HandlerName | undefined {
  const fixed = fixedNameOf(context, handler);
  if (fixed !== undefined) return { kind: 'fixed', name: fixed };
  if (!visible) return undefined;
  const variable = site.module.variableAt(visible.name.node)!;
  const isLater =
    valueOf(variable) === handler.call && initialisationAt(site.module, variable, site.node) === 'unknown';
  const isInBlock = /^(BlockStatement|Program)$/.test(handler.call.parent.parent.parent?.type ?? '');
  return isLater && isInBlock && hasDefaultName(handler)
    ? { kind: 'reserved', site: handler }
    : { kind: 'read', source: visible.source, isLater };
}

/** A name, or a namespace's member, as plain JavaScript on one line. */
function sourceOfUse(use: Node): string {
  const root = rootOf(use) as Identifier;
  let text = root.name;
  const { path } = memberChain(root);
  for (let node: Node = root; node !== use; node = node.parent) text += `[${JSON.stringify(path.shift())}]`;
  return text;
}
