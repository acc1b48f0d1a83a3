// Fixes the text of a call's functions at build time, and leaves its data to the runtime.
import type { Context } from '../context.ts';
import { planSite } from './fold.ts';
import { noteAt, type Note } from '../messages/diagnostics.ts';
import * as notes from '../messages/notes.ts';
import { rootOf } from '../analysis/code.ts';
import { bindingOf } from '../analysis/bindings.ts';
import { rootAt } from '../page/1-entries/roots.ts';
import type { Root } from '../page/1-entries/roots.ts';
import { Entries } from '../page/1-entries/entries.ts';
import type { Outcome } from '../rewrite/outcomes.ts';
import type { CallSite } from '../sites/find.ts';
import { isInWrapper } from '../sites/portable.ts';
import { keyOf, type Node } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';

export async function pin(context: Context, site: CallSite, reason: string): Promise<Outcome> {
  const { module, call, format } = site;
  const entries = new Entries(context, module, format.handler !== undefined);
  const [value, ...others] = call.arguments;
  let first: Root | undefined;
  if (format.calls) {
    first = await takeFunction(context, module, entries, value);
    for (const argument of format.id === 'lite' ? [] : others) await entries.visit(argument);
  } else if (format.pinned) {
    if (!omitsFunctions(site)) await entries.visit(value);
    if (format.carries) await entries.visitFunction(others[0], ['types', null, 'unpack']);
  }
  if (entries.roots.size === 0) return { kind: 'runtime', reason, notes: entries.notes };

  // Functions that the arguments spell out are all written, so what they need is put together once.
  const { markings } = entries;
  const certain = new Set(
    [
      first ?? [],
      markings.flatMap(({ root, node, helper }) => (helper === 'mark' && isSpelledOutIn(call, node) ? root : [])),
    ].flat(),
  );
  const groups = [[...certain], ...[...entries.roots.values()].flatMap((root) => (certain.has(root) ? [] : [[root]]))];
  const plan = await planSite(context, site, {
    groups: groups.filter((group) => group.length > 0),
    likely: [...entries.likely],
  });
  const planned = markings.filter(({ root }) => plan.functions.has(root));
  if (first && !plan.functions.has(first)) first = undefined;
  return {
    kind: 'pinned',
    reason,
    plan,
    first,
    markings: planned,
    page: [plan],
    notes: [...entries.notes, ...plan.notes],
  };
}

/** Finds the function that an argument must be. Returns it where that is certain, and says so where none is seen. */
export async function takeFunction(
  context: Context,
  module: Module,
  entries: Entries,
  node: Node | undefined,
): Promise<Root | undefined> {
  if (!node) return undefined;
  const certain = await rootAt(context, { module, node }, true);
  if (certain) return entries.add(certain);
  await entries.visitFunction(node);
  if (entries.roots.size + entries.notes.length === 0)
    entries.notes.push(...(await unseenNotes(context, module, node)));
  return undefined;
}

export async function unseenNotes(context: Context, module: Module, node: Node): Promise<Note[]> {
  const name = rootOf(node.type === 'SpreadElement' ? node.argument : node);
  const binding = name.type === 'Identifier' ? await bindingOf(context, module, name) : undefined;
  if (isInWrapper(node, context.options.wrappers)) return [];
  const text = module.textOf(node).replace(/\s+/g, ' ').slice(0, 60);
  const isParameter = binding?.variable.defs[0]?.type === 'Parameter';
  return [noteAt(module, node, isParameter ? notes.functionParameter(text) : notes.unseenFunction(`\`${text}\``))];
}

/** Whether `node` is an argument of the call, or a member of literals that is not overwritten. */
function isSpelledOutIn(call: Node, node: Node): boolean {
  const { parent } = node;
  const isFixed = (object: Node): boolean =>
    object.type !== 'ObjectExpression' ||
    object.properties.every((each) => each.type === 'Property' && (keyOf(each) ?? 'toJSON') !== 'toJSON');
  if (!isFixed(node)) return false;
  return parent === call || (/^(Property|(Object|Array)Expression)$/.test(parent.type) && isSpelledOutIn(call, parent));
}

function omitsFunctions({ call }: CallSite): boolean {
  const [, options] = call.arguments;
  if (options?.type !== 'ObjectExpression' || options.properties.some(({ type }) => type !== 'Property')) return false;
  return options.properties.some(
    (option) =>
      option.type === 'Property' &&
      /^(ignoreFunction|isJSON)$/.test(keyOf(option) ?? '') &&
      option.value.type === 'Literal' &&
      option.value.value === true,
  );
}
