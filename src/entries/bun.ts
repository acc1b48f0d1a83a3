export type { Site } from '../compiler/compile.ts';
export { bunPlugin as default } from '../plugin/hosts/bun/plugin.ts';
export type { Options } from '../plugin/options.ts';
