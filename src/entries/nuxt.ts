export type { Site } from '../compiler/compile.ts';
export { nuxtModule as default } from '../plugin/nuxt.ts';
export type { Options } from '../plugin/options.ts';
