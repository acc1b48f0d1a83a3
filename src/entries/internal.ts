export { foldedHandler } from '../runtime/compiled/folded-handler.ts';
export { mark } from '../runtime/compiled/marks.ts';
export { nextName } from '../runtime/compiled/next-name.ts';
export { pinnedHandler, pinnedLive, pinnedPretty, pinnedScript, pinnedSerialize } from '../runtime/compiled/pinned.ts';
export { plannedLite, typeWithPlan, withPlan } from '../runtime/compiled/pinned.ts';
export { markIn, markResult } from '../runtime/compiled/places.ts';
export { foldedJson } from '../runtime/json/folded.ts';
export { pinnedLite } from '../runtime/lite/script.ts';
export { withText } from '../runtime/script/portable.ts';
