// Builds the object that prints as a script, and whose methods print as snippets.
import { HANDLED_OBJECT } from './handled-object.ts';

/** The members of `T`, with its methods bound. As a string it is the script, and each method is its attribute snippet. */
export type Handler<T> = {
  [K in keyof T]: T[K] extends (...parameters: never[]) => unknown ? OmitThisParameter<T[K]> : T[K];
} & { [Symbol.toPrimitive](): string };

/** The handler for `object`. `print` gives the right-hand side of its script. A folded handler ships only this. */
export function createHandler<T extends object>(object: T, name: string, print: () => string): Handler<T> {
  const { defineProperty, setPrototypeOf } = Object;
  const define = (target: object, key: string, descriptor: PropertyDescriptor): object => {
    descriptor.configurable = true;
    try {
      return defineProperty(target, key, descriptor);
    } catch {
      // A polluted `Object.prototype` has added to the descriptor. One without a prototype is too slow to try first.
      return defineProperty(target, key, setPrototypeOf(descriptor, null));
    }
  };
  const toString = (): string => `var ${name}=${print()};`;
  // The prototype comes last: under a new one, the engine would work out a new layout for each member.
  const handler = { __proto__: null };

  for (const key of Object.keys(object) as (keyof T & string)[]) {
    let method: unknown;
    let bound: object;
    define(handler, key, {
      enumerable: true,
      get() {
        const value = object[key];
        if (typeof value !== 'function') return value;
        if (value !== method) {
          bound = define(value.bind(object), 'toString', {
            // A key that is no name is given by its codes, which mean nothing in an attribute or to `String.replace`.
            value: () =>
              name +
              (/^(?!\d|.*\$\$)[\w$]+$/.test(key)
                ? `.${key}`
                : `[String.fromCharCode(${key.split('').map((char) => char.charCodeAt(0))})]`) +
              '(event)',
          });
        }
        method = value;
        return bound;
      },
      set: (value) => (object[key] = value),
    });
  }
  // Inherited, these are no members to code that freezes or merges objects, and a copy with the same prototype prints.
  return setPrototypeOf(handler, { toString, [Symbol.toPrimitive]: toString, [HANDLED_OBJECT]: object });
}
