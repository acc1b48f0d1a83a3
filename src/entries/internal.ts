// What compiled code imports. It is tied to this version of the compiler, and is no public API.
export { foldedHandler } from '../runtime/compiled/folded-handler.ts';
export { mark } from '../runtime/compiled/marks.ts';
export { nextName } from '../runtime/compiled/next-name.ts';
export { pinnedHandler, pinnedLive, pinnedPretty, pinnedScript, pinnedSerialize } from '../runtime/compiled/pinned.ts';
export { plannedLite, typeWithPlan, withPlan } from '../runtime/compiled/pinned.ts';
export { markIn, markResult } from '../runtime/compiled/places.ts';
export { foldedJson } from '../runtime/json/folded.ts';
export { pinnedLite } from '../runtime/lite/script.ts';
export { typeWithText, withText } from '../runtime/script/portable.ts';
export { prewritten } from '../runtime/compiled/prewritten.ts';
export { foldedPrinted } from '../runtime/compiled/printed-handler.ts';
