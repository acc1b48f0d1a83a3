// Which releases of Node and Deno have module hooks that work.
import { isAtLeast } from '../../versions.ts';

/** The first Deno in which the compiler's thread can start while a hook waits for it. */
export const OLDEST_DENO = '2.8.3';

/** By major version: the first release with sound synchronous hooks. All of Node 23 lacks them, and none of 26. */
const FIRST_SOUND: Record<string, string> = { 22: '22.22.3', 24: '24.11.1', 25: '25.1.0' };

/**
 * Whether `module.registerHooks` can be left on. In earlier releases any `load` hook gives the CommonJS modules that
 * are imported a `require` without `cache`, which cannot load an ES module, and fails beside an asynchronous hook.
 */
export function hasSoundHooks({ node, deno }: NodeJS.ProcessVersions): boolean {
  return deno !== undefined || isAtLeast(node, FIRST_SOUND[parseInt(node)] ?? '26');
}
