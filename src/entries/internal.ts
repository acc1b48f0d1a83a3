export { foldedHandler } from '../runtime/compiled/folded-handler.ts';
export { mark } from '../runtime/compiled/marks.ts';
export { pinnedHandler, pinnedLive, pinnedPretty, pinnedSerialize } from '../runtime/compiled/pinned.ts';
export { foldedJson } from '../runtime/json/folded.ts';
export { pinnedLite } from '../runtime/lite/script.ts';
export { withText } from '../runtime/script/portable.ts';
