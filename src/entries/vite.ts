import { unplugin } from '../plugin/unplugin.ts';

export type { Site } from '../compiler/compile.ts';
export type { Options } from '../plugin/options.ts';

export default unplugin.vite;
