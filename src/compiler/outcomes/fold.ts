// Writes a call's result at build time, where its arguments are static.
import type { Plan } from '../../runtime/compiled/plan.ts';
import type { Context } from '../context.ts';
import type { FoundFunction, Written } from '../evaluate/protocol.ts';
import { functionIdOf } from '../evaluate/unit-code.ts';
import type { Note } from '../messages/diagnostics.ts';
import type { Recipient } from '../messages/notes.ts';
import * as reasons from '../messages/reasons.ts';
import { isInCycle } from '../modules/cycles.ts';
import { planFunctions, planText, staticPlan, type PlanRequest, type SitePlan } from '../page/plan.ts';
import type { Folded, Outcome } from '../rewrite/outcomes.ts';
import type { CallSite } from '../sites/find.ts';
import { pageNameOf } from '../sites/page-name.ts';
import { contains, type Node } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';
import { bundlerSyntaxIn } from '../analysis/free-variables.ts';
import { whyCalleeUnready } from '../fold/callee-alias.ts';
import type { Escape } from '../fold/escapes/follow-value.ts';
import { isMutation } from '../fold/escapes/of-variables.ts';
import { siteKeyOf, type SourceFunction } from '../fold/realm-job/build.ts';
import { patchAffecting } from '../fold/patches/search.ts';
import { readPlainData } from '../fold/plain-data/read.ts';
import { printedUses } from '../fold/printed-handlers.ts';
import { runStatic, type Evaluated, type NotStatic } from '../fold/realm-job/run.ts';
import { spelledFunctions } from '../fold/realm-job/spelled-functions.ts';
import { writePlainData, writesPlainData } from '../fold/plain-data/write.ts';

type FoldResult = Extract<Outcome, Folded> | NotStatic;

type Finished = Pick<Written, 'text' | 'handler' | 'usesRegistry'> & { page?: SitePlan[]; notes: Note[] };

/** `outer` are the sites in whose page code this one stands. */
export async function fold(
  context: Context,
  site: CallSite,
  outer: CallSite[] = [],
  mayPrint = true,
): Promise<FoldResult> {
  const { module, call, format } = site;
  const unready = await whyCalleeUnready(context, site);
  if (unready) return { reason: unready };

  let printed = mayPrint && format.handler ? printedUses(site) : undefined;
  if (printed?.needsNoCycle && (await isInCycle(context, module))) printed = undefined;
  // What the call itself does is watched as it is evaluated. A handler lives on, but cannot affect its only script.
  const isWatched = !format.handler || site.runsOnce || printed !== undefined;
  const written = (await writeHere(context, site, outer)) ?? (await writeInRealm(context, site, outer, isWatched));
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
  return { kind: 'folded', text, page, notes, handler: { name, repeats, script, snippets, printed } };
}

/** Plain data needs no evaluation. Nothing where the call is anything else. */
async function writeHere(
  context: Context,
  site: CallSite,
  outer: CallSite[],
): Promise<Finished | NotStatic | undefined> {
  const { module } = site;
  const data = writesPlainData(site) ? await readPlainData(context, site) : undefined;
  if (!data) return undefined;
  const roots = Array.from(data.functions.values(), (node) => ({ module, node }));
  const planned = roots.length > 0 ? await planRoots(context, site, roots, [...outer, site]) : undefined;
  if (planned && 'reason' in planned) return undefined;
  const written = writePlainData(site, data, planned?.finished ?? {}, context.options.maxInlineBytes);
  if (!written) return undefined;
  // A script with no arguments is all text for the page, which no patch of the server's built-ins bears on.
  const hasData = !site.format.calls || site.call.arguments.length > 1;
  const patch = hasData && (await patchAffecting(context, site, data.code));
  return patch
    ? { reason: patch }
    : { page: planned && [planned.plan], notes: [...(planned?.plan.notes ?? [])], ...written };
}

/** `isWatched` says that what the call itself does to its constants is seen as it is evaluated. */
async function writeInRealm(
  context: Context,
  site: CallSite,
  outer: CallSite[],
  isWatched: boolean,
): Promise<Finished | NotStatic> {
  const { module, call, format, hint } = site;
  const task = { format: format.id, site: siteKeyOf(site) };
  const isExcused = (owner: Module, escape: Escape): boolean =>
    (hint === 'static' && !isMutation(escape)) || (isWatched && owner === module && contains(call, escape.anchor));
  // Most sites write just the functions that they spell out. With the text of those at hand, one evaluation will do.
  let guess: Planned | undefined;
  const draft = await runStatic(context, { module, node: call }, task, isExcused, async () => {
    const roots = spelledFunctions(site);
    const planned = roots.length > 0 ? await planRoots(context, site, roots, [...outer, site]) : undefined;
    if (planned && !('reason' in planned)) guess = planned;
    return guess ? { [task.site]: guess.finished } : {};
  });
  if ('reason' in draft) return draft;
  const mockable =
    context.mayBeMocked && hint !== 'static' && draft.job.sources.find((source) => source.module !== module);
  if (mockable) return { reason: reasons.mayBeMocked(mockable.module.label, module.place(call)) };
  const patch = await patchAffecting(context, site, draft.ranCode);
  if (patch) return { reason: patch };

  return withFunctionText(context, site, draft, outer, guess);
}

interface Planned {
  roots: SourceFunction[];
  plan: SitePlan;
  finished: Plan;
}

async function planRoots(
  context: Context,
  site: CallSite,
  roots: SourceFunction[],
  outer: CallSite[],
): Promise<Planned | NotStatic> {
  const unwritable = roots.find((fn) => bundlerSyntaxIn(fn.module, fn.node));
  if (unwritable) return { reason: reasons.notPlainJavaScript(unwritable.module.place(unwritable.node)) };
  const plan = await planSite(context, site, { groups: [roots] }, outer);
  if (plan.notes.some(({ kind }) => kind === 'too-deep'))
    return { reason: reasons.tooDeep(site.module.place(site.call)) };
  const finished = staticPlan(plan, ({ module, node }) => functionIdOf(module, node));
  return finished ? { roots, plan, finished } : { reason: reasons.functionsNeedRunTime(site.module.place(site.call)) };
}

/** Writes a draft again with the authored text of the functions that it turned out to hold, unless it had that text. */
async function withFunctionText(
  context: Context,
  site: CallSite,
  draft: Evaluated,
  outer: CallSite[],
  guess: Planned | undefined,
): Promise<Finished | NotStatic> {
  if (draft.functions.length === 0 && !guess) return { ...draft, notes: [] };
  const isGuessed = ({ id, site: key }: FoundFunction, index: number): boolean =>
    key === siteKeyOf(site) && draft.job.functions.get(id)!.node === guess?.roots[index].node;
  if (guess?.roots.length === draft.functions.length && draft.functions.every(isGuessed)) {
    return { ...draft, page: [guess.plan], notes: [...guess.plan.notes] };
  }
  const plans: Parameters<Evaluated['again']>[0] = {};
  const [page, notes]: [SitePlan[], Note[]] = [[], []];
  for (const key of new Set(draft.functions.map((found) => found.site))) {
    const roots = draft.functions.flatMap(({ id, site }) => (site === key ? draft.job.functions.get(id)! : []));
    const owner = draft.job.sites.get(key) ?? site;
    const planned = await planRoots(context, owner, roots, [...outer, site]);
    if ('reason' in planned) return planned;
    const { plan, finished } = planned;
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

export const recipientOf = ({ format }: CallSite): Recipient =>
  format.handler ? 'handler' : format.calls ? 'script' : 'value';

/** The plan for some functions of a site, as its format needs them. */
export function planSite(
  context: Context,
  site: CallSite,
  functions: Pick<PlanRequest, 'groups' | 'likely'>,
  outer: CallSite[] = [site],
): Promise<SitePlan> {
  const { module, call, format, hint } = site;
  if (!format.carries) return Promise.resolve(planText(context, functions.groups.flat()));
  const { carry } = context.options;
  const spread = call.arguments.findIndex(({ type }) => type === 'SpreadElement');
  const args = [...call.arguments.entries()].slice(0, spread < 0 ? undefined : spread) as [number, Node][];
  return planFunctions(context, {
    site: { module, node: call },
    recipient: recipientOf(site),
    // The small runtime has no writer for a value that is read at run time.
    carry: format.id === 'lite' && carry === 'all' ? 'static' : carry,
    data: format.id === 'lite' ? [] : format.calls ? args.slice(1) : args.slice(0, 1),
    isPromised: hint === 'static',
    foldedText: foldedTextIn(context, outer),
    ...functions,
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
