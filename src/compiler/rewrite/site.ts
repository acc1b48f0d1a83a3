// Rewrites one call according to its outcome.
import type { Plan } from '../../runtime/compiled/plan.ts';
import type { Context } from '../context.ts';
import { Generated } from '../page/1-entries/marking.ts';
import type { SitePlan } from '../page/plan.ts';
import type { CallSite } from '../sites/find.ts';
import { pageNameOf } from '../sites/page-name.ts';
import type { PortableSite } from '../sites/portable.ts';
import type { Node, NodeOf } from '../parse/ast.ts';
import { aliasOf } from '../fold/callee-alias.ts';
import type { Editor } from './editor.ts';
import { keptNames } from './kept-names.ts';
import { literal, stringLiteral } from './literal.ts';
import type { Folded, Outcome, PortableOutcome } from './outcomes.ts';
import { finishedPortableText, finishedText, planData, withReaders } from './plan-data.ts';
import { printedMembersOf, type Part } from './template.ts';

export function rewriteSite(context: Context, editor: Editor, site: CallSite, outcome: Outcome): void {
  if (outcome.kind === 'folded') return rewriteFolded(context, editor, site, outcome);
  const { format, call } = site;
  const alias = aliasOf(site);
  // An alias is still read, so that a call above its declaration throws as it did.
  const replaceCallee = (helper: string, data: string): void =>
    editor.replace(call.callee, `${editor.helper(helper)}(${alias ? `(void ${alias.name}, ${data})` : data})`);
  const naming = format.handler && namingOf(context, editor, site);
  const shortcuts = takeShortcuts(editor, site, outcome.parts);
  if (outcome.kind === 'runtime') {
    if (naming || shortcuts.prewritten) replaceCallee(format.pinned!, literal({ ...naming, ...shortcuts }));
    return;
  }
  const { plan, first, markings } = outcome;
  const text = format.id === 'lite' ? finishedText(plan, first) : undefined;
  if (text !== undefined) return replaceCallee('pinnedLite', stringLiteral(text));
  replaceCallee(format.pinned!, literal({ ...naming, ...shortcuts, ...planData(context, editor, plan, first) }));
  for (const marking of markings) editor.mark(withReaders(editor, call, plan, marking), call);
}

export function rewritePortable(
  context: Context,
  editor: Editor,
  { call, kind }: PortableSite,
  { functions }: PortableOutcome,
): void {
  for (const { node, plan, first, markings } of functions) {
    for (const marking of markings) editor.mark(withReaders(editor, call, plan, marking), call);
    const text = finishedPortableText(plan, first);
    const [withText, withPlan] =
      kind === 'type' ? (['typeWithText', 'typeWithPlan'] as const) : (['withText', 'withPlan'] as const);
    if (text === undefined)
      editor.mark({ node, style: 'value', helper: withPlan, data: planData(context, editor, plan, first) });
    else editor.mark({ node, style: 'value', helper: withText, data: new Generated(`() => ${literal(text)}`) });
  }
}

/** Draws the name of each handler that an earlier one's text has, at the start of the block that makes both. */
export function reserveNames(context: Context, editor: Editor, plans: SitePlan[]): void {
  for (const handler of plans.flatMap(({ handlers }) => [...handlers.values()])) {
    if (handler.kind !== 'reserved' || editor.reservedNames.has(handler.site)) continue;
    const { module, call } = handler.site;
    const variable = editor.freeName(`name${call.start}`);
    const block = call.parent.parent.parent as NodeOf<'BlockStatement' | 'Program'>;
    // A component's scripts share one tree.
    const script = module.blocks?.find(({ start, end }) => start <= call.start && call.end <= end);
    const isCode = (node: Node): boolean =>
      !(node.type === 'ExpressionStatement' && node.directive) && node.start >= (script?.start ?? 0);
    const drawn = `${editor.helper('nextName')}(${stringLiteral(pageNameOf(context, handler.site))})`;
    editor.output.appendLeft(block.body.find(isCode)!.start, `const ${variable} = ${drawn}; `);
    editor.reservedNames.set(handler.site, variable);
  }
}

/** Puts in the parts that were written ahead. Returns what the plan must say of them, and of a printed handler. */
function takeShortcuts(editor: Editor, site: CallSite, parts: Part[] = []): Pick<Plan, 'prewritten' | 'printed'> {
  if (editor.keepsTypes || site.hint === 'runtime') return {};
  for (const { node, text } of parts) editor.replace(node, `${editor.helper('prewritten')}(${stringLiteral(text)})`);
  return { prewritten: parts.length > 0 ? 1 : undefined, printed: printedMembersOf(site) };
}

/** A site that runs more than once numbers its handlers. */
function namingOf(context: Context, editor: Editor, site: CallSite): { name: string | Generated; repeats?: 1 } {
  const reserved = editor.reservedNames.get(site);
  return reserved
    ? { name: new Generated(reserved) }
    : { name: pageNameOf(context, site), repeats: site.runsOnce ? undefined : 1 };
}

function rewriteFolded(
  context: Context,
  editor: Editor,
  site: CallSite,
  { text, handler, usesRegistry }: Folded,
): void {
  const { call, format } = site;
  if (handler?.printed) {
    editor.replaceWithString(call, handler.script, keptNames(context, call));
    for (const { node, key } of handler.printed.methods) {
      if (!editor.isGone(node)) editor.replaceWithString(node, handler.snippets.get(key)!);
    }
  } else if (handler) {
    const { name, repeats } = handler.repeats ? namingOf(context, editor, site) : { name: handler.name };
    const { printed } = takeShortcuts(editor, site);
    const settings = [...(printed ? [printed] : []), name, text, ...(repeats ? [1] : [])].map(literal).join(', ');
    editor.replace(call.callee, `${editor.helper(printed ? 'foldedPrinted' : 'foldedHandler')}(${settings})`);
  } else if (usesRegistry) {
    // The arguments stay, unevaluated unless a type was registered.
    editor.replace(call.callee, editor.helper(format.guard!));
    editor.wrapArguments(call, `${stringLiteral(text)}, () => [`, ']');
  } else {
    editor.replaceWithString(call, text, keptNames(context, call));
  }
}
