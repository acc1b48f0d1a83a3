// Which globals belong to the language, to browsers and to the server.
import { createRequire } from 'node:module';
import type Globals from 'globals';
import { BUILT_INS } from '../parse/built-ins.ts';

const PAGE_SCOPES = ['builtin', 'browser', 'worker', 'serviceworker', 'sharedWorker', 'audioWorklet', 'paintWorklet'];

let lists: { page: Set<string>; node: Set<string> } | undefined;

/** Loaded on first use. */
function globalLists(): NonNullable<typeof lists> {
  if (lists) return lists;
  const all = createRequire(import.meta.url)('globals') as typeof Globals;
  const namesIn = (scopes: string[]): Set<string> =>
    new Set(scopes.flatMap((scope) => Object.keys(all[scope as keyof typeof all] ?? {})));
  return (lists = { page: namesIn(PAGE_SCOPES), node: namesIn(['builtin', 'node']) });
}

export const pageGlobals = (): ReadonlySet<string> => globalLists().page;

/** Whether browsers or their workers have a global. */
export const isOnPages = (name: string): boolean => isOfLanguage(name) || pageGlobals().has(name);

/** Whether only they have it, so that code which uses it was written for them. */
export const isOnlyOnPages = (name: string): boolean => isOnPages(name) && !globalLists().node.has(name);

/** Whether a global is the language's own, and leads to nothing of the host. */
export function isOfLanguage(name: string): boolean {
  return BUILT_INS.has(name) || /^(Intl|Weak(Map|Set)|Text(En|De)coder|Promise|Proxy|Function)$/.test(name);
}

export const isGlobalObject = (name: string): boolean => /^(globalThis|window|self|global)$/.test(name);

export const isOfServer = (name: string): boolean =>
  /^(process|Buffer|global|require|module|exports|__dirname|__filename|(set|clear)Immediate|Deno|Bun)$/.test(name);

export const isOfNetwork = (name: string): boolean =>
  /^(fetch|XMLHttpRequest|WebSocket|EventSource|WebTransport)$/.test(name);
