export type { Site } from '../compiler/compile.ts';
export { bunPlugin as default } from '../plugin/bun.ts';
export type { Options } from '../plugin/options.ts';
