// What compiled code calls at a site whose functions have their text, and whose data is dynamic.
import { stringifiedWith, type stringified } from '../handler/stringified.ts';
import { liteWith, script as lite } from '../lite/script.ts';
import { prettyWith, type pretty } from '../pretty/pretty.ts';
import { withText } from '../script/portable.ts';
import { scriptWith, type script } from '../script/script.ts';
import { serializeWith, type serialize } from '../serialize/serialize.ts';
import { createLinker, portableText, standalone } from './link.ts';
import { keyOf } from './function-keys.ts';
import { nextName } from './next-name.ts';
import type { Plan } from './plan.ts';
import { printedHandler } from './printed-handler.ts';

// Each takes a site's plan and returns what to call in place of the public function.

export function pinnedSerialize(plan: Plan): typeof serialize {
  return (value, options) => serializeWith(createLinker(plan, keyOf, [value]), value, options);
}

export function pinnedPretty(plan: Plan): typeof pretty {
  return (value, options) => prettyWith(createLinker(plan, keyOf), value, options);
}

export function pinnedHandler(plan: Plan): typeof stringified {
  return (object, options) =>
    stringifiedWith(
      createLinker(plan, keyOf, [object]),
      nameIn(plan),
      object,
      options,
      plan.printed && printedHandler(plan.printed),
    );
}

export function pinnedLive(plan: Plan): typeof stringified {
  return (object, options) => pinnedHandler(plan)(object, { ...options, live: true });
}

export function pinnedScript(plan: Plan): typeof script {
  return (fn, ...args) => scriptWith(createLinker(plan, keysFor(plan, fn), [fn, ...args]), fn, args);
}

/** For a `/lite` script whose function is one of several. */
export function plannedLite(plan: Plan): (fn: () => unknown, ...args: never[]) => string {
  return (fn, ...args) =>
    isPlanned(plan, fn)
      ? liteWith(standalone(createLinker(plan, keysFor(plan, fn)), fn), args)
      : lite(fn, ...(args as []));
}

/** Makes a function portable, if it is one of the plan's. */
export function withPlan<Fn>(fn: Fn, plan: Plan): Fn {
  return isPlanned(plan, fn)
    ? withText(fn, () => portableText(createLinker(plan, keysFor(plan, fn)), fn as object))
    : fn;
}

/** The same for a type's `unpack`. */
export function typeWithPlan<Type extends { unpack: unknown }>(type: Type, plan: Plan): Type {
  withPlan(type.unpack, plan);
  return type;
}

function nameIn({ name, repeats }: Plan): string | undefined {
  return repeats ? nextName(name!) : name;
}

function keysFor({ first }: Plan, argument: unknown): typeof keyOf {
  return first === undefined ? keyOf : (fn) => (fn === argument ? first : keyOf(fn));
}

function isPlanned(plan: Plan, fn: unknown): boolean {
  return typeof fn === 'function' && Object.hasOwn(plan.functions!, keysFor(plan, fn)(fn) ?? '');
}
