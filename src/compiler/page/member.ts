import type { Context } from '../context.ts';
import type { Module } from '../source/module.ts';
import type { Constant } from '../static/bindings.ts';
import type { Hazard } from '../static/follow-value.ts';
import { runStatic, type Evaluated, type NotStatic } from '../static/run.ts';

/** Names the plan for the functions in a member's value. */
export const MEMBER_PLAN = 'member';

/** Evaluates and writes one member of a constant. */
export function evaluateMember(
  context: Context,
  constant: Constant,
  path: string[],
  isExcused: (module: Module, hazard: Hazard) => boolean,
): Promise<Evaluated | NotStatic> {
  const root = { module: constant.module, node: constant.declaration, constant, path };
  return runStatic(context, root, { kind: 'member', path, site: MEMBER_PLAN }, isExcused);
}
