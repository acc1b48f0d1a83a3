import type { Linker } from '../linker.ts';
import { type Handler, type HandlerOptions, stringifiedWith } from './stringified.ts';

/** `stringified` with `live: true`: the script holds the state at the time it is printed. */
export function liveStringified<T extends object>(object: T & ThisType<T>, options?: HandlerOptions): Handler<T> {
  return liveStringifiedWith<T>(undefined, undefined, object, options);
}

/** `liveStringified` for a compiled call site. */
export function liveStringifiedWith<T extends object>(
  linker: Linker | undefined,
  defaultName: string | undefined,
  object: T & ThisType<T>,
  options?: HandlerOptions,
): Handler<T> {
  return stringifiedWith<T>(linker, defaultName, object, { ...options, live: true });
}
