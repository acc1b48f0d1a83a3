export { liveStringified as default } from '../runtime/handler/live.ts';
