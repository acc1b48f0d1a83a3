// A cheaper handler, for a program that only prints it.
import type { createHandler, Handler } from '../handler/create.ts';
import { HANDLED_OBJECT } from '../handler/handled-object.ts';
import { nextName } from './next-name.ts';

/** The members of a handler that the program prints, each with its attribute code less the handler's name. */
export type PrintedMembers = [key: string, snippet: string][];

/**
 * Makes handlers of which the program only prints the script and these members. Their object is a literal that nothing
 * else can reach, so no member needs forwarding, and a method can be its attribute code.
 */
export function printedHandler(members: PrintedMembers): typeof createHandler {
  return <T extends object>(object: T, name: string, print: () => string) => {
    const handler: Record<PropertyKey, unknown> = { toString: () => `var ${name}=${print()};` };
    handler[HANDLED_OBJECT] = object;
    for (const [key, snippet] of members) {
      const value = object[key as keyof T];
      handler[key] = typeof value === 'function' ? name + snippet : value;
    }
    return handler as Handler<T>;
  };
}

/** `foldedHandler` for such a handler. */
export function foldedPrinted(
  members: PrintedMembers,
  name: string,
  text: string,
  repeats?: 1,
): (object: object) => object {
  return (object) => printedHandler(members)(object, repeats ? nextName(name) : name, () => text);
}
