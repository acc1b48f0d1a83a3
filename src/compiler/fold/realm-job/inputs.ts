// What evaluated code takes from outside itself, and whether that is plainly not static.
import type { Context } from '../../context.ts';
import * as reasons from '../../messages/reasons.ts';
import type { Reason } from '../../messages/reasons.ts';
import { findSites, type CallSite } from '../../sites/find.ts';
import { closest, isCalled, isWritten, memberChain, thisUsesOf, type Identifier, type Node } from '../../parse/ast.ts';
import { isStaticBuiltIn } from '../../parse/built-ins.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import { freeVariablesOf, runsWith } from '../../analysis/free-variables.ts';
import { bindingOf, whyUnready, type Constant } from '../constants.ts';
import { whyAmbiguous, whyEnumVaries } from '../../analysis/typescript.ts';
import { whyCalleeUnready } from '../callee-alias.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { PRESENCE, readPaths } from '../../analysis/read-paths.ts';
import { describeEscape, isMutation, variableEscapes } from '../escapes/of-variables.ts';
import { separableValues } from '../../evaluate/unit-code.ts';

/** One thing that evaluated code takes from outside itself. */
export type Input = { node: Node } & (
  | { kind: 'constant'; constant: Constant; path: string[] }
  | { kind: 'site'; site: CallSite }
  /** Reading it ends the evaluation. */
  | { kind: 'stop'; reason: Reason }
);

const GLOBAL_REASONS: [RegExp, (name: string, place: string) => Reason][] = [
  [/^(Date\.now|performance)\b/, reasons.readsClock],
  [/^(Math\.random|crypto)\b/, reasons.isRandom],
  [/^Intl\b/, reasons.dependsOnLocale],
  [/^process\.env\b/, reasons.readsEnvironment],
];

const cacheOf = memo<
  [Context],
  { inputs: Map<Node, Promise<Input[]>>; blockers: Map<Node, Promise<Reason | undefined>> }
>(() => ({ inputs: new Map(), blockers: new Map() }));

/** What a declaration, or a call's arguments, reads from outside. */
export function inputsOf(context: Context, module: Module, root: Node): Promise<Input[]> {
  return entryOf(cacheOf(context).inputs, root, async () => {
    const inputs: Input[] = [];
    for (const part of root.type === 'CallExpression' ? root.arguments : [root]) {
      const { names, ties } = freeVariablesOf(module, part);
      for (const name of names) {
        const input = await inputAt(context, module, name);
        if (input) inputs.push(input);
      }
      for (const { node, what } of ties) {
        inputs.push({ kind: 'stop', node, reason: reasons.onlyKnownAtRunTime(what, module.place(node)) });
      }
    }
    return inputs;
  });
}

async function inputAt(context: Context, module: Module, name: Identifier): Promise<Input | undefined> {
  const stop = (reason: Reason): Input => ({ kind: 'stop', node: name, reason });
  const chain = memberChain(name);
  if (!module.variableAt(name)) {
    const ambiguity = whyAmbiguous(module, name);
    if (ambiguity) return stop(ambiguity);
    // The realm's URL classes stand in for their instances only.
    const isStandIn = name.name.startsWith('URL') && !/^(New|Binary|Unary)Expression$/.test(name.parent.type);
    const isAllowed = ([member]: string[]): boolean =>
      isStaticBuiltIn(name.name, member === PRESENCE ? undefined : member);
    if (readPaths(module, name).every(isAllowed) && !isStandIn && !isWritten(name)) return undefined;
    const text = [name.name, ...chain.path.slice(0, 2)].join('.');
    const why = GLOBAL_REASONS.find(([pattern]) => pattern.test(text))?.[1] ?? reasons.onlyKnownAtRunTime;
    return stop(why(text, module.place(name)));
  }

  const site = isCalled(chain.end) ? findSites(module, context.options.replace).get(chain.end.parent) : undefined;
  if (site) {
    if (site.format.handler) return stop(reasons.makesHandler(module.place(name)));
    if (site.hint === 'runtime') return stop(reasons.readsMarkedCall(module.place(name)));
    const unready = await whyCalleeUnready(context, site);
    return unready ? stop(unready) : { kind: 'site', node: chain.end, site };
  }

  const binding = await bindingOf(context, module, name);
  if (binding.kind !== 'constant') return stop(binding.reason);
  const { use } = binding;
  if (isWritten(use)) return stop(reasons.reassigned(name.name, module.place(name)));
  if (use.parent.type === 'NewExpression' && use.parent.callee === use) {
    return stop(reasons.makesInstance(name.name, module.place(name)));
  }
  // `@static` vouches for an export, but not if this very module changes it.
  const write =
    binding.steps.length > 0 &&
    use === name &&
    variableEscapes(context, module, module.variableAt(name)!).find(isMutation);
  if (write) return stop(describeEscape(module, name.name, write));
  if (use !== name && isCalled(use) && thisUsesOf(valueOf(binding.variable) ?? use).length > 0) {
    return stop(reasons.thisIsNamespace(module.place(name)));
  }
  const unready = await whyUnready(context, module, binding, use);
  if (unready) return stop(unready);
  const { path, end } = memberChain(use);
  const disagreement = whyEnumVaries(binding.module, binding.declaration, path[0]);
  if (disagreement) return stop(disagreement);
  // A method is given its whole receiver.
  return { kind: 'constant', node: use, constant: binding, path: isCalled(end) ? path.slice(0, -1) : path };
}

/** Why `root` is plainly not static, if so. Most dynamic sites end here, without an evaluation. */
export function blockerOf(context: Context, module: Module, root: Node): Promise<Reason | undefined> {
  return entryOf(cacheOf(context).blockers, root, async () => {
    const { values } = separableValues(module, root);
    const isSeparable = (node: Node): boolean =>
      values.size > 0 && (values.has(node) || closest(node, (parent) => values.has(parent)) !== undefined);
    for (const input of await inputsOf(context, module, root)) {
      if (!runsWith(root, input.node) || isSeparable(input.node)) continue;
      if (input.kind === 'stop') return input.reason;
      // No cycle: a constant that is read at once has been shown to be initialised earlier.
      const blocker =
        input.kind === 'constant' && (await blockerOf(context, input.constant.module, input.constant.declaration));
      if (blocker) return blocker;
    }
    return undefined;
  });
}
