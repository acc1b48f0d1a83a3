// What a folded handler is made of: its options, its keys and its methods' snippets.
import { createHandler } from '../../runtime/handler/create.ts';
import type { Written } from './protocol.ts';

/** The name of a handler that has none yet. */
export const UNNAMED = '_';

/** What follows a handler's name in the attribute code that calls a method. */
export function snippetOf(key: string): string {
  return `${createHandler({ [key]() {} }, '', String)[key]}`;
}

/** Takes a printed handler apart, so that it can be put together again under its real name. */
export function handlerParts(handler: unknown, object: unknown, options: unknown): Pick<Written, 'text' | 'handler'> {
  const script = `${handler}`;
  const { name, live } = (options ?? {}) as { name?: string; live?: unknown };
  const keys = Object.keys(object as object);
  const methods = keys.filter((key) => typeof Object.getOwnPropertyDescriptor(object, key)!.value === 'function');
  return {
    text: script.slice(script.indexOf('=') + 1, -1),
    handler: { name, live: Boolean(live), keys, snippets: methods.map((key) => [key, snippetOf(key)]) },
  };
}
