export type { Site } from '../compiler/compile.ts';
export { nuxtModule as default } from '../plugin/hosts/vite/nuxt.ts';
export type { Options } from '../plugin/options.ts';
