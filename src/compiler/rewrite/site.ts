import type { Context } from '../context.ts';
import type { SitePlan } from '../page/plan.ts';
import type { CallSite } from '../sites/find.ts';
import type { Folded, Outcome } from './outcomes.ts';
import { functionKeyOf, pageNameOf } from '../sites/page-name.ts';
import type { Editor } from './editor.ts';
import { literal, Source, stringLiteral } from './literal.ts';

export function rewriteSite(context: Context, editor: Editor, site: CallSite, outcome: Outcome): void {
  if (outcome.kind === 'folded') return rewriteFolded(editor, site, outcome);
  const { format, call, hint, runsOnce } = site;
  // A site that runs more than once is named by the runtime's counter.
  const name = format.handler && runsOnce && hint !== 'runtime' ? pageNameOf(context, site) : undefined;
  if (outcome.kind === 'runtime' && name === undefined) return;
  const plan = outcome.kind === 'pinned' ? planAsData(context, outcome.plan) : {};
  editor.replace(call.callee, `${editor.helper(format.pinned!)}(${literal({ name, ...plan })})`);
  for (const marking of outcome.kind === 'pinned' ? outcome.markings : []) editor.mark(marking);
}

function rewriteFolded(editor: Editor, { call, format }: CallSite, { text, handler, usesRegistry }: Folded): void {
  if (handler?.printed) {
    editor.replaceWithString(call, handler.script);
    for (const { node, key } of handler.printed.methods) {
      if (!editor.isGone(node)) editor.replaceWithString(node, handler.snippets.get(key)!);
    }
  } else if (handler) {
    const settings = [handler.name, text, ...(handler.repeats ? [1] : [])].map(literal).join(', ');
    editor.replace(call.callee, `${editor.helper('foldedHandler')}(${settings})`);
  } else if (usesRegistry) {
    // The arguments stay, unevaluated unless a type was registered.
    editor.replace(call.callee, editor.helper(format.guard!));
    editor.wrapArguments(call, `${stringLiteral(text)}, () => [`, ']');
  } else {
    editor.replaceWithString(call, text);
  }
}

function planAsData({ project }: Context, { functions, carried, handlers }: SitePlan): object {
  const read = (source: string): Source => new Source(`() => ${source}`);
  const texts = Array.from(functions, ([{ module, node }, [text, needs]]) => [
    functionKeyOf(project, module, node),
    needs.length > 0 ? [text, needs] : [text],
  ]);
  const values = carried.map(([name, path, value]) => [
    name,
    path,
    typeof value === 'string' ? value : read(value.source),
  ]);
  const names = Array.from(handlers, ([placeholder, source]) => [placeholder, read(source)]);
  return {
    functions: Object.fromEntries(texts),
    carried: values.length > 0 ? values : undefined,
    handlers: names.length > 0 ? Object.fromEntries(names) : undefined,
  };
}
