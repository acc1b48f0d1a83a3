// Importing this entry registers the hooks, with the default options.
import { register } from '../plugin/hosts/node/register.ts';

export type { Options } from '../plugin/options.ts';
export { register };

register();
