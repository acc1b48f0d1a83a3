import type { Linker } from '../linker.ts';
import { ownMembers } from '../own-members.ts';
import type { Type } from '../serialize/recipe.ts';
import type { SerializeOptions } from '../serialize/serialize.ts';
import { smallRoot } from '../serialize/small-values.ts';
import { write } from '../serialize/write.ts';
import { createHandler, type Handler } from './create.ts';
import { isHandlerName } from './name.ts';

export type { Handler };

export interface HandlerOptions {
  /** The variable that holds the handler on the page. */
  name?: string | undefined;
  /** Print the object as it is when printed, rather than as it was at the call. */
  live?: boolean | undefined;
  /** Types from `/types`. The first that takes a value writes it. */
  types?: readonly Type[] | undefined;
}

let unnamedCount = 0;

/** Writes the object as it is now. The result prints that text. */
type Snapshot = (options: SerializeOptions) => () => string;

/** A handler that prints as a script, and whose methods print as the attribute snippets that call them. */
export function stringified<T extends object>(object: T & ThisType<T>, options?: HandlerOptions): Handler<T> {
  return handlerFor<T>(object, options, (writeOptions) => {
    const text = write(object, 'handler', writeOptions);
    return () => text;
  });
}

/** `stringified` for a compiled call site. */
export function stringifiedWith<T extends object>(
  linker: Linker | undefined,
  defaultName: string | undefined,
  object: T & ThisType<T>,
  options?: HandlerOptions,
  create = createHandler,
): Handler<T> {
  const snapshot: Snapshot = (writeOptions) => {
    const small = writeOptions.types ? undefined : smallRoot(object, linker);
    const text = small ?? write(object, 'handler', writeOptions, linker);
    const wrapped = linker?.wrap(text) ?? text;
    return () => linker?.fillNames(wrapped) ?? wrapped;
  };
  return handlerFor<T>(object, options, snapshot, defaultName, create);
}

function handlerFor<T extends object>(
  object: T,
  options: HandlerOptions | undefined,
  snapshot: Snapshot,
  defaultName?: string,
  create = createHandler,
): Handler<T> {
  if (!object || typeof object !== 'object') throw new TypeError('A handler must be an object');
  const { name, live, types } = ownMembers(options);
  if (name !== undefined && !isHandlerName(name)) throw new TypeError(`Invalid handler name: ${JSON.stringify(name)}`);
  const writeOptions = { references: true, types };
  const print = live ? () => snapshot(writeOptions)() : snapshot(writeOptions);
  return create<T>(object, name ?? defaultName ?? `_$H${unnamedCount++}`, print);
}
