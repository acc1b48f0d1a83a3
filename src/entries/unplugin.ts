export type { Site } from '../compiler/compile.ts';
export type { Options } from '../plugin/options.ts';
export { unplugin as default } from '../plugin/unplugin.ts';
