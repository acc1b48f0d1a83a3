// Writes a call's result at build time, where its arguments are static.
import { cspSources } from '../runtime/csp/sources.ts';
import type { Context } from './context.ts';
import type { Written } from './evaluate/protocol.ts';
import { functionIdOf } from './evaluate/unit-code.ts';
import type { Note } from './messages/diagnostics.ts';
import type { Recipient } from './messages/notes.ts';
import * as reasons from './messages/reasons.ts';
import { isInCycle } from './modules/cycles.ts';
import { planFunctions, planText, staticPlan, type PlanRequest, type SitePlan } from './page/plan.ts';
import type { Folded, Outcome } from './rewrite/outcomes.ts';
import type { CallSite } from './sites/find.ts';
import { pageNameOf } from './sites/page-name.ts';
import { contains, type Node } from './source/ast.ts';
import { bundlerSyntaxIn } from './source/outer.ts';
import { isMutation } from './static/hazards.ts';
import { siteKeyOf } from './static/job.ts';
import { patchAffecting } from './static/patches.ts';
import { writePlainData } from './static/plain-data.ts';
import { printedUses } from './static/printed-handlers.ts';
import { runStatic, type Evaluated, type NotStatic } from './static/run.ts';

type FoldResult = Extract<Outcome, Folded> | NotStatic;

/** `outer` are the sites in whose page code this one stands. */
export async function fold(
  context: Context,
  site: CallSite,
  outer: CallSite[] = [],
  mayPrint = true,
): Promise<FoldResult> {
  const { module, call, format, hint } = site;
  const data = writePlainData(site, context.options.maxInlineBytes);
  if (data !== undefined) {
    const patch = await patchAffecting(context, module, [module.textOf(call)]);
    return patch ? { reason: patch } : { kind: 'folded', text: data, notes: [] };
  }

  let printed = mayPrint && format.handler ? printedUses(site) : undefined;
  if (printed?.needsNoCycle && (await isInCycle(context, module))) printed = undefined;
  // What the call itself does is watched as it is evaluated. A handler lives on, but cannot affect its only script.
  const isWatched = !format.handler || site.runsOnce || printed !== undefined;
  const task = { format: format.id, site: siteKeyOf(site) };
  const draft = await runStatic(context, { module, node: call }, task, (owner, hazard) => {
    if (hint === 'static' && !isMutation(hazard)) return true;
    return isWatched && owner === module && contains(call, hazard.anchor);
  });
  if ('reason' in draft) return draft;
  const mockable =
    context.mayBeMocked && hint !== 'static' && draft.job.sources.find((source) => source.module !== module);
  if (mockable) return { reason: reasons.mayBeMocked(mockable.module.label, module.place(call)) };
  const patch = await patchAffecting(context, module, draft.ranCode);
  if (patch) return { reason: patch };

  const written = await withFunctionText(context, site, draft, outer);
  if ('reason' in written) return written;
  const { text, handler, usesRegistry, page, notes } = written;
  if (!handler) return { kind: 'folded', text, usesRegistry, page, notes };

  const repeats = handler.name === undefined && !site.runsOnce;
  const name = handler.name ?? pageNameOf(context, site);
  const snippets = new Map(handler.snippets.map(([key, snippet]) => [key, name + snippet]));
  const isPlain =
    !repeats && !handler.keys.includes('toString') && printed?.methods.every(({ key }) => snippets.has(key));
  if (!isPlain) printed = undefined;
  if (!printed && (handler.live || format.handler === 'live')) {
    return { reason: reasons.handlerIsLive(module.place(call)) };
  }
  // It was taken to be thrown away once printed, but one call's handler can change what the next call reads.
  if (!printed && isWatched && !site.runsOnce) return fold(context, site, outer, false);
  const script = `var ${name}=${text};`;
  const csp = repeats ? undefined : await sourcesOf(script, [...snippets.values()]);
  return { kind: 'folded', text, page, notes, handler: { name, repeats, script, snippets, printed, csp } };
}

/** Writes a draft again with the authored text of the functions that it turned out to hold. */
async function withFunctionText(
  context: Context,
  site: CallSite,
  draft: Evaluated,
  outer: CallSite[],
): Promise<(Written & { page?: SitePlan[]; notes: Note[] }) | NotStatic> {
  if (draft.functions.length === 0) return { ...draft, notes: [] };
  const plans: Parameters<Evaluated['again']>[0] = {};
  const [page, notes]: [SitePlan[], Note[]] = [[], []];
  for (const key of new Set(draft.functions.map((found) => found.site))) {
    const roots = draft.functions.flatMap(({ id, site }) => (site === key ? draft.job.functions.get(id)! : []));
    const owner = draft.job.sites.get(key) ?? site;
    const unwritable = roots.find((fn) => bundlerSyntaxIn(fn.module, fn.node));
    if (unwritable) return { reason: reasons.notPlainJavaScript(unwritable.module.place(unwritable.node)) };
    const plan = await planSite(context, owner, { groups: [roots] }, [...outer, site]);
    const finished = staticPlan(plan, ({ module, node }) => functionIdOf(module, node));
    if (!finished) return { reason: reasons.functionsNeedRunTime(owner.module.place(owner.call)) };
    plans[key] = finished;
    // Another call says its own piece.
    page.push(owner === site ? plan : { ...plan, state: undefined });
    if (owner === site) notes.push(...plan.notes);
  }
  const written = await draft.again(plans);
  if ('reason' in written) return written;
  // Code that looks at another site's text may take another way once that text is final.
  const isPlanned = written.functions.every(({ id, site }) => plans[site]?.functions?.[id]);
  return isPlanned
    ? { ...written, page, notes }
    : { reason: reasons.dependsOnFunctionText(site.module.place(site.call)) };
}

/** The plan for some functions of a site, as its format needs them. */
export function planSite(
  context: Context,
  site: CallSite,
  functions: Pick<PlanRequest, 'groups' | 'likely'>,
  outer: CallSite[] = [site],
): Promise<SitePlan> {
  const { module, call, format, hint } = site;
  if (!format.carries) return planText(context, functions.groups.flat());
  const recipient: Recipient = format.handler ? 'handler' : format.calls ? 'script' : 'value';
  const { carry } = context.options;
  const spread = call.arguments.findIndex(({ type }) => type === 'SpreadElement');
  const args = [...call.arguments.entries()].slice(0, spread < 0 ? undefined : spread) as [number, Node][];
  return planFunctions(context, {
    ...functions,
    site: { module, node: call },
    recipient,
    // The small runtime has no writer for a value that is read at run time.
    carry: format.id === 'lite' && carry === 'all' ? 'static' : carry,
    data: format.id === 'lite' ? [] : format.calls ? args.slice(1) : args.slice(0, 1),
    isPromised: hint === 'static',
    foldedText: foldedTextIn(context, outer),
  });
}

/** Gives the text of a call that stands in page code, so that the page needs no writer for it. */
export function foldedTextIn(context: Context, outer: CallSite[]): PlanRequest['foldedText'] {
  return async (site) => {
    if (site.format.handler || site.hint === 'runtime' || outer.some(({ call }) => call === site.call))
      return undefined;
    const result = await fold(context, site, outer);
    return 'reason' in result || result.usesRegistry ? undefined : result.text;
  };
}

async function sourcesOf(script: string, snippets: string[]): Promise<string[]> {
  const sources = await cspSources(script, ...snippets);
  return snippets.length > 0 ? [...sources, "'unsafe-hashes'"] : sources;
}
