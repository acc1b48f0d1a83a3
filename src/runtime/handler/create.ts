import { HANDLED_OBJECT } from './handled-object.ts';

/** The members of `T`, with its methods bound. As a string it is the script, and each method is its attribute snippet. */
export type Handler<T> = {
  [K in keyof T]: T[K] extends (...parameters: never[]) => unknown ? OmitThisParameter<T[K]> : T[K];
} & { [Symbol.toPrimitive](): string };

/** The handler for `object`. `print` gives the right-hand side of its script. A folded handler ships only this. */
export function createHandler<T extends object>(object: T, name: string, print: () => string): Handler<T> {
  const { defineProperty } = Object;
  const toString = (): string => `var ${name}=${print()};`;
  // The prototype comes last: under a new one, the engine would work out a new layout for each member.
  const handler = { __proto__: null };

  for (const key of Object.keys(object) as (keyof T & string)[]) {
    let method: unknown;
    let bound: object;
    // Descriptors have no prototype, or a polluted `Object.prototype` would add to them.
    defineProperty(handler, key, {
      __proto__: null,
      configurable: true,
      enumerable: true,
      get() {
        const value = object[key];
        if (typeof value !== 'function') return value;
        if (value !== method) {
          bound = defineProperty(value.bind(object), 'toString', {
            __proto__: null,
            configurable: true,
            // `["key"]` is spelled with nothing that has a meaning in an attribute, quoted or not, or to `String.replace`.
            value: () =>
              /^(?!\d|.*\$\$)[\w$]+$/.test(key)
                ? `${name}.${key}(event)`
                : `${name}[String.fromCharCode(${key.split('').map((char) => char.charCodeAt(0))})](event)`,
          } as PropertyDescriptor);
        }
        method = value;
        return bound;
      },
      set: (value) => (object[key] = value),
    } as PropertyDescriptor);
  }
  return Object.setPrototypeOf(handler, { toString, [Symbol.toPrimitive]: toString, [HANDLED_OBJECT]: object });
}
