// The `stringified` of `/handler`.
import { type Handler, type HandlerOptions, stringified } from './stringified.ts';

/** `stringified` with `live: true`: the script holds the state at the time it is printed. */
export function liveStringified<T extends object>(object: T & ThisType<T>, options?: HandlerOptions): Handler<T> {
  return stringified<T>(object, { ...options, live: true });
}
