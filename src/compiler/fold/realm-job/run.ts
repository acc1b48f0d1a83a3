// Evaluates a call in the realm, and turns a failure into the reason why it does not fold.
import type { Plan } from '../../../runtime/compiled/plan.ts';
import type { Context } from '../../context.ts';
import { evaluate } from '../../evaluate/evaluator.ts';
import type { Failure, Job, Task, Written } from '../../evaluate/protocol.ts';
import * as reasons from '../../messages/reasons.ts';
import type { Reason } from '../../messages/reasons.ts';
import { contains, walk, type Node } from '../../parse/ast.ts';
import type { Module } from '../../parse/module.ts';
import { displayName } from '../constants.ts';
import type { Escape } from '../escapes/follow-value.ts';
import { JobBuilder, type Root, type UnitSource } from './build.ts';
import { isMutation, variableEscapes } from '../escapes/of-variables.ts';
import { blockerOf } from './inputs.ts';

export interface NotStatic {
  reason: Reason;
}

/** A root that evaluated. Once its functions' text is planned, `again` writes it with that text. */
export interface Evaluated extends Written {
  job: JobBuilder;
  /** The source that ran. It lacks the bodies of functions that were never called. */
  ranCode: string[];
  again: (plans: Record<string, Plan>) => Promise<Evaluated | NotStatic>;
}

/** Enough for most sites, and little to send for one that calls into the whole application. */
const FIRST_UNITS = 48;

/**
 * Evaluates a root in the child process. `isExcused` picks the escapes to ignore, such as those under `@static`.
 * `firstPlans` gives function text ahead of time, and is asked only if the root may be static.
 */
export async function runStatic(
  context: Context,
  root: Root,
  task: Task,
  isExcused: (module: Module, escape: Escape) => boolean,
  firstPlans: () => Promise<Job['plans']>,
): Promise<Evaluated | NotStatic> {
  const { timeout, maxMemoryMb, maxInlineBytes } = context.options;
  const blocker = await blockerOf(context, root.module, root.node);
  if (blocker) return { reason: blocker };
  const maxBytes = maxInlineBytes + Buffer.byteLength(root.module.textOf(root.node));

  const attempt = async (
    job: JobBuilder,
    maxUnits: number,
    plans: Job['plans'],
    isComplete = false,
  ): Promise<Evaluated | NotStatic> => {
    const limits = { maxLength: maxBytes, maxBufferBytes: maxMemoryMb * 2 ** 20 };
    const { units, code } = job.pack(isComplete);
    const request: Job = { units, functions: job.facts, task, plans, ...limits };
    let result = await evaluate({ job: JSON.stringify(request), code, timeout }, maxMemoryMb);
    if (result.kind === 'forgotten') return attempt(job, maxUnits, plans, true);
    if (result.kind === 'omitted') {
      const more = job.units.length * 4;
      return attempt(await new JobBuilder(context, isExcused).build(root, more), more, plans);
    }
    if (result.kind === 'written' && Buffer.byteLength(result.text) > maxBytes) {
      result = { kind: 'limit', option: 'maxInlineBytes' };
    }
    if (result.kind !== 'written') return { reason: explain(context, job, result) };
    return {
      ...result,
      job,
      ranCode: job.sourceRun(result.entered),
      again: (planned) => attempt(job, maxUnits, planned),
    };
  };
  return attempt(await new JobBuilder(context, isExcused).build(root, FIRST_UNITS), FIRST_UNITS, await firstPlans());
}

function explain(
  context: Context,
  job: JobBuilder,
  failure: Exclude<Failure, { kind: 'omitted' | 'forgotten' }>,
): Reason {
  const placeOf = (unit: number): string => job.sources[unit].module.place(job.sources[unit].node);
  const nameOf = (unit: number): string => job.sources[unit].variables.map(displayName).join(', ') || 'the argument';
  switch (failure.kind) {
    case 'stopped':
      return job.reasons[failure.reason]();
    case 'touched': {
      const place = findWord(job, failure.unit, failure.name);
      const subject = place ? failure.name : nameOf(failure.unit);
      return reasons[failure.what](subject!, place ?? placeOf(failure.unit));
    }
    case 'mutated': {
      const { unit, by } = failure;
      const cause = findWrite(context, unit === undefined ? job.sources : [job.sources[unit]], job.sources[by]);
      if (cause) return reasons.mutated(cause.name, cause.place);
      return unit === undefined
        ? reasons.writesToShared(nameOf(by), placeOf(by))
        : reasons.mutated(nameOf(unit), placeOf(by));
    }
    case 'threw':
      return reasons.throws(nameOf(failure.unit), placeOf(failure.unit), failure.message);
    case 'limit':
      return reasons.overLimit(placeOf(0), failure.option, context.options[failure.option]);
    case 'crashed':
      return reasons.crashed(placeOf(0), failure.message);
  }
}

/** The use of one of the `suspects` that most likely wrote to it while `by` was evaluated. */
function findWrite(
  context: Context,
  suspects: UnitSource[],
  by: UnitSource,
): { name: string; place: string } | undefined {
  const uses = suspects.flatMap(({ module, variables }) =>
    variables.flatMap((variable) =>
      variableEscapes(context, module, variable).map((escape) => ({ module, variable, escape })),
    ),
  );
  const near = uses.filter(({ module, escape }) => module === by.module && contains(by.node, escape.anchor));
  const found = [...near, ...uses].find(({ escape }) => isMutation(escape)) ?? near[0];
  return found && { name: displayName(found.variable), place: found.module.place(found.escape.node) };
}

/** The realm knows which built-in was touched but not from where, so the source is searched for its name. */
function findWord({ sources }: JobBuilder, first: number, word: string | undefined): string | undefined {
  for (const { module, node } of word === undefined ? [] : [sources[first], ...sources]) {
    let found: Node | undefined;
    walk(node, (child) => {
      if (child.type === 'Identifier' && child.name === word) found ??= child;
    });
    if (found) return module.place(found);
  }
  return undefined;
}
