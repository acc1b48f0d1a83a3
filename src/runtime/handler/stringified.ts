// `stringified`: an object's state and methods as a script for inline event handlers.
import type { Linker } from '../linker.ts';
import { ownMembers } from '../own-members.ts';
import type { Type } from '../serialize/recipe.ts';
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

/** A handler that prints as a script, and whose methods print as the attribute snippets that call them. */
export function stringified<T extends object>(object: T & ThisType<T>, options?: HandlerOptions): Handler<T> {
  const { name, live, types } = checkedOptions(object, options);
  const print = (): string => write(object, 'handler', { references: true, types });
  const text = live ? '' : print();
  return createHandler<T>(object, name ?? `_$H${unnamedCount++}`, live ? print : () => text);
}

/** `stringified` for a compiled call site. */
export function stringifiedWith<T extends object>(
  linker: Linker,
  defaultName: string | undefined,
  object: T & ThisType<T>,
  options?: HandlerOptions,
  create = createHandler,
): Handler<T> {
  const { name, live, types } = checkedOptions(object, options);
  const snapshot = (): string => {
    const small = types ? undefined : smallRoot(object, linker);
    return linker.wrap(small ?? write(object, 'handler', { references: true, types }, linker));
  };
  const text = live ? '' : snapshot();
  return create<T>(object, name ?? defaultName ?? `_$H${unnamedCount++}`, () =>
    linker.fillNames(live ? snapshot() : text),
  );
}

function checkedOptions(object: object, options: HandlerOptions | undefined): HandlerOptions {
  if (!object || typeof object !== 'object') throw new TypeError('A handler must be an object');
  const own = ownMembers(options);
  if (own.name !== undefined && !isHandlerName(own.name))
    throw new TypeError(`Invalid handler name: ${JSON.stringify(own.name)}`);
  return own;
}
