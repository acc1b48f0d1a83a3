// Finds what shipped code leaves to the page, and the page may not have.
import { isImportMeta } from '../../analysis/code.ts';
import { environmentName } from '../../analysis/defines.ts';
import { isGuarded } from '../../analysis/guards.ts';
import type { Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import { closest, contains, literalText, walk, type Identifier, type Node } from '../../parse/ast.ts';
import { findSites } from '../../sites/find.ts';
import { fixedNameOf } from '../../sites/page-name.ts';
import { isProvided } from '../3-slice/obstacles.ts';
import type { Shipped } from '../3-slice/selection.ts';
import type { Slice } from '../3-slice/slice.ts';

export function openNameNotes(slice: Slice): Note[] {
  const { sources } = slice.decisions.program;
  const found = [...slice.selection.shipped.values()].flatMap((shipped) => notesFor(slice, shipped));
  for (const { module, node, substitute } of slice.selection.substitutes.values()) {
    if ('isLater' in substitute && substitute.isLater)
      found.push(sources.noteAt({ module, node }, notes.laterHandler(module.textOf(node))));
  }
  return found;
}

function notesFor({ decisions, settings: { recipient } }: Slice, { module, node: root, uses }: Shipped): Note[] {
  const { program, folded } = decisions;
  const { context, sources } = program;
  const messages = new Map<string, Note>();
  const add = (node: Node, message: notes.Message): void => {
    const isGone = closest(node, (each) => (folded.has(each) || uses.dead.includes(each)) && contains(root, each));
    if (!messages.has(message.message) && !isGone)
      messages.set(message.message, sources.noteAt({ module, node }, message));
  };
  for (const { node, what } of uses.ties) {
    const environment = isImportMeta(node) && environmentName(node);
    add(node, environment ? notes.privateEnvironment(environment, recipient) : notes.outerThis(what, recipient));
  }
  const isHandler = (name: Identifier): boolean => {
    const source = sources.sourceOf({ module, node: name });
    const sites = source ? [...findSites(source.module, context.options.replace).values()] : [];
    return sites.some((site) => site.format.handler && fixedNameOf(context, site) === name.name);
  };
  for (const node of uses.globals) {
    if (
      node.name === 'arguments' ||
      isProvided(program, { module, node }) ||
      isGuarded(module, node) ||
      isHandler(node)
    )
      continue;
    // Set-up that ships gives the page this global.
    if (decisions.setUpsOf(`global:${node.name}`).length > 0) continue;
    const environment = environmentName(node);
    add(node, environment ? notes.privateEnvironment(environment, recipient) : notes.unknownName(node.name));
  }
  if (!module.textOf(root).includes('import')) return [...messages.values()];
  walk(root, (node) => {
    const { source } = node.type === 'ImportExpression' ? node : { source: undefined };
    const specifier = source?.type === 'TemplateLiteral' ? source.quasis[0].value.raw : source && literalText(source);
    if (specifier?.startsWith('.') && !uses.dead.includes(node)) add(node, notes.relativeImport(specifier));
  });
  return [...messages.values()];
}
