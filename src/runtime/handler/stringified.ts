import type { Linker } from '../linker.ts';
import { ownMembers } from '../own-members.ts';
import { writeExpression } from '../serialize/serialize.ts';
import { createHandler, type Handler } from './create.ts';
import { isHandlerName } from './name.ts';

export type { Handler };

export interface HandlerOptions {
  /** The variable that holds the handler on the page. */
  name?: string | undefined;
  /** Print the object as it is when printed, rather than as it was at the call. */
  live?: boolean | undefined;
}

let unnamedCount = 0;

/** A handler that prints as a script, and whose methods print as the attribute snippets that call them. */
export function stringified<T extends object>(object: T & ThisType<T>, options?: HandlerOptions): Handler<T> {
  return stringifiedWith<T>(undefined, undefined, object, options);
}

/** `stringified` for a compiled call site. */
export function stringifiedWith<T extends object>(
  linker: Linker | undefined,
  defaultName: string | undefined,
  object: T & ThisType<T>,
  options?: HandlerOptions,
): Handler<T> {
  if (!object || typeof object !== 'object') throw new TypeError('A handler must be an object');
  const { name, live } = ownMembers(options);
  if (name !== undefined && !isHandlerName(name)) throw new TypeError(`Invalid handler name: ${JSON.stringify(name)}`);

  const write = (): string => {
    const text = writeExpression(object, linker, true);
    return linker ? linker.wrap(text) : text;
  };
  const snapshot = live ? undefined : write();
  return createHandler<T>(object, name ?? defaultName ?? `_$H${unnamedCount++}`, () => {
    const text = snapshot ?? write();
    return linker ? linker.fillNames(text) : text;
  });
}
