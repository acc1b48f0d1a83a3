import { liveStringifiedWith } from '../handler/live.ts';
import { stringifiedWith, type stringified } from '../handler/stringified.ts';
import { prettyWith, type pretty } from '../pretty/pretty.ts';
import { serializeWith, type serialize } from '../serialize/serialize.ts';
import { createLinker } from './link.ts';
import { keyOf } from './marks.ts';
import type { Plan } from './plan.ts';

// Each takes a site's plan and returns what to call in place of the public function.

export function pinnedSerialize(plan: Plan): typeof serialize {
  return (value, options) => serializeWith(createLinker(plan, keyOf), value, options);
}

export function pinnedPretty(plan: Plan): typeof pretty {
  return (value, options) => prettyWith(createLinker(plan, keyOf), value, options);
}

export function pinnedHandler(plan: Plan): typeof stringified {
  return (object, options) => stringifiedWith(createLinker(plan, keyOf), plan.name, object, options);
}

export function pinnedLive(plan: Plan): typeof stringified {
  return (object, options) => liveStringifiedWith(createLinker(plan, keyOf), plan.name, object, options);
}
