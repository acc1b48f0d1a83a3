import { register } from '../plugin/on-load/register.ts';

export type { Options } from '../plugin/options.ts';
export { register };

register();
