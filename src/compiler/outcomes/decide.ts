// Picks a call site's outcome: folded, pinned or left to the runtime.
import type { Context } from '../context.ts';
import { fold, recipientOf } from './fold.ts';
import { noteAt, type Note } from '../messages/diagnostics.ts';
import * as notes from '../messages/notes.ts';
import * as reasons from '../messages/reasons.ts';
import { withOrigins } from '../analysis/origins/of-source.ts';
import { tooDeepNote } from '../page/plan.ts';
import { pin } from './pin.ts';
import type { Outcome } from '../rewrite/outcomes.ts';
import { partsOf } from '../rewrite/template.ts';
import type { CallSite } from '../sites/find.ts';
import { valueOf } from '../analysis/known-values.ts';
import type { NotStatic } from '../fold/realm-job/run.ts';

/** Decides what becomes of one call site. */
export async function outcomeOf(context: Context, site: CallSite): Promise<Outcome> {
  const { module, call, hint } = site;
  if (hint === 'runtime') return { kind: 'runtime', reason: reasons.markedRuntime(module.place(call)).text, notes: [] };
  const giveUp = (error: unknown): NotStatic => {
    if (!(error instanceof RangeError)) throw error;
    return { reason: reasons.tooDeep(module.place(call)) };
  };
  const folded = await fold(context, site).catch(giveUp);
  if (!('reason' in folded))
    return { ...folded, notes: [...folded.notes, ...(await inheritedMethodNotes(context, site))] };

  const { reason } = folded;
  const pinned = await pin(context, site, reason.text).catch(giveUp);
  const outcome: Outcome =
    'kind' in pinned
      ? pinned
      : {
          kind: 'runtime',
          reason: reason.text,
          notes: site.format.calls ? [tooDeepNote({ module, node: call }, recipientOf(site))] : [],
        };
  if (hint === 'static') outcome.notes.unshift(noteAt(module, call, notes.staticCannotFold(reason)));
  else if (reasons.isSetback(reason)) outcome.notes.unshift(noteAt(module, call, notes.leftToTheRuntime(reason)));
  outcome.notes.push(...(await inheritedMethodNotes(context, site)));
  return { ...outcome, parts: await partsOf(context, site) };
}

/** A handler is written with its own members alone, so a class's methods stay behind. */
async function inheritedMethodNotes(context: Context, { module, call, format }: CallSite): Promise<Note[]> {
  const [argument] = call.arguments;
  const variable = format.handler && argument ? module.variableAt(argument) : undefined;
  const made = variable ? valueOf(variable) : argument;
  if (!format.handler || made?.type !== 'NewExpression') return [];
  const method = await withOrigins(context, (origins) => {
    const prototypes = origins.at(origins.of({ module, node: made.callee }), ['prototype']);
    for (const prototype of prototypes) {
      const keys = [
        ...(prototype.members?.() ?? []).map(({ key }) => key),
        ...(prototype.additions ?? []).map(({ path }) => path[0]),
      ];
      const isMethod = (key: string | null): boolean =>
        key?.[0] !== '#' && origins.members(prototype, key).some(({ kind, part }) => kind === 'function' && !part);
      const found = keys.find((key) => key !== null && isMethod(key));
      if (found) return found;
      if (prototypes.length < 16) prototypes.push(...(prototype.prototypes?.() ?? []));
    }
    return undefined;
  });
  return method === undefined
    ? []
    : [noteAt(module, argument, notes.inheritedMethods(module.textOf(made.callee), method))];
}
