import { cspSources } from '../runtime/csp/sources.ts';
import type { Context } from './context.ts';
import type { Note } from './messages/diagnostics.ts';
import * as reasons from './messages/reasons.ts';
import type { Written } from './evaluate/protocol.ts';
import type { Folded, Outcome } from './rewrite/outcomes.ts';
import { PlanError, planFunctions, staticPlan } from './page/plan.ts';
import { VisibleFunctions } from './page/visible.ts';
import { isInCycle } from './modules/cycles.ts';
import { contains, keyOf } from './source/ast.ts';
import { bundlerSyntaxIn } from './source/outer.ts';
import { siteKeyOf } from './static/job.ts';
import { patchAffecting } from './static/patches.ts';
import { writePlainData } from './static/plain-data.ts';
import { isMutation } from './static/hazards.ts';
import { runStatic, type Evaluated, type NotStatic } from './static/run.ts';
import type { CallSite } from './sites/find.ts';
import { pageNameOf } from './sites/page-name.ts';
import { printedUses } from './static/printed-handlers.ts';

type FoldResult = Extract<Outcome, Folded> | NotStatic;

/** Decides what becomes of one call site. */
export async function outcomeOf(context: Context, site: CallSite): Promise<Outcome> {
  const { module, call, hint } = site;
  if (hint === 'runtime') {
    return { kind: 'runtime', reason: reasons.markedRuntime(module.place(call)).text, carried: [], notes: [] };
  }
  const refuse = (error: unknown): NotStatic => {
    if (error instanceof RangeError) return { reason: reasons.tooDeep(module.place(call)) };
    if (!(error instanceof PlanError)) throw error;
    return {
      reason: { kind: 'limit', text: error.message, advice: 'Raise the limit, or put /* @runtime */ before the call.' },
    };
  };
  const folded = await fold(context, site).catch(refuse);
  if (!('reason' in folded)) return folded;

  const pinned = await pin(context, site, folded.reason.text).catch(refuse);
  const outcome: Outcome =
    'kind' in pinned ? pinned : { kind: 'runtime', reason: folded.reason.text, carried: [], notes: [] };
  const { reason } = reasons.isSetback(folded.reason) || 'kind' in pinned ? folded : pinned;
  const { text, advice } = reason;
  const at = { source: module, offset: call.start };
  if (hint === 'static') {
    const message = `This call is marked @static, but cannot fold: ${text}. ${advice ?? 'Make its arguments static, or remove the comment.'}`;
    outcome.notes.unshift({ ...at, message, isError: true });
  } else if (reasons.isSetback(reason)) {
    outcome.notes.unshift({ ...at, message: `This call is left to the runtime: ${text}. ${advice}` });
  }
  return outcome;
}

async function fold(context: Context, site: CallSite, mayPrint = true): Promise<FoldResult> {
  const { module, call, format, hint } = site;
  const data = writePlainData(site, context.options.maxInlineBytes);
  if (data !== undefined) {
    const patch = await patchAffecting(context, module, [module.textOf(call)]);
    return patch ? { reason: patch } : { kind: 'folded', text: data, carried: [], notes: [] };
  }

  let printed = mayPrint && format.handler ? printedUses(site) : undefined;
  if (printed?.needsNoCycle && (await isInCycle(context, module))) printed = undefined;
  // What the call itself does is watched as it is evaluated. A handler lives on, but cannot affect its only script.
  const isWatched = !format.handler || site.runsOnce || printed !== undefined;
  const task = { kind: 'write' as const, format: format.id, site: siteKeyOf(site) };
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

  const written = await withFunctionText(context, site, draft);
  if ('reason' in written) return written;
  const { text, handler, usesRegistry, carried, notes } = written;
  if (!handler) return { kind: 'folded', text, usesRegistry, carried, notes };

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
  if (!printed && isWatched && !site.runsOnce) return fold(context, site, false);
  const script = `var ${name}=${text};`;
  const csp = repeats ? undefined : await sourcesOf(script, [...snippets.values()]);
  return { kind: 'folded', text, carried, notes, handler: { name, repeats, script, snippets, printed, csp } };
}

/** Writes a draft again with the authored text of the functions that it turned out to hold. */
async function withFunctionText(
  context: Context,
  site: CallSite,
  draft: Evaluated,
): Promise<(Written & { carried: string[]; notes: Note[] }) | NotStatic> {
  if (draft.functions.length === 0) return { ...draft, carried: [], notes: [] };
  const plans: Parameters<Evaluated['again']>[0] = {};
  const [carried, notes]: [string[], Note[]] = [[], []];
  for (const key of new Set(draft.functions.map((found) => found.site))) {
    const roots = draft.functions.flatMap(({ id, site }) => (site === key ? draft.job.functions.get(id)! : []));
    const owner = draft.job.sites.get(key) ?? site;
    const unwritable = roots.find((fn) => bundlerSyntaxIn(fn.module, fn.node));
    if (unwritable) return { reason: reasons.notPlainJavaScript(unwritable.module.place(unwritable.node)) };
    const plan = await planFunctions(context, owner, roots);
    const finished = staticPlan(plan);
    if (!finished) return { reason: reasons.functionsNeedRunTime(owner.module.place(owner.call)) };
    plans[key] = finished;
    carried.push(...plan.labels);
    if (owner === site) notes.push(...plan.notesFor(roots));
  }
  const written = await draft.again(plans);
  if ('reason' in written) return written;
  // Code that looks at another site's text may take another way once that text is final.
  const isPlanned = written.functions.every(({ id, site }) => plans[site]?.functions?.[id]);
  return isPlanned
    ? { ...written, carried, notes }
    : { reason: reasons.dependsOnFunctionText(site.module.place(site.call)) };
}

async function pin(context: Context, site: CallSite, reason: string): Promise<Outcome> {
  const visible = new VisibleFunctions(context, site);
  if (site.format.pinned && !omitsFunctions(site)) await visible.visit(site.call.arguments[0]);
  const { functions, likely, markings, notes } = visible;
  if (functions.size === 0) return { kind: 'runtime', reason, carried: [], notes };
  const plan = await planFunctions(context, site, [...functions.values()]);
  notes.push(...plan.notesFor([...functions.values()].filter(({ node }) => likely.has(node))));
  return { kind: 'pinned', reason, plan, markings, carried: plan.labels, notes };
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

async function sourcesOf(script: string, snippets: string[]): Promise<string[]> {
  const sources = await cspSources(script, ...snippets);
  return snippets.length > 0 ? [...sources, "'unsafe-hashes'"] : sources;
}
