import { HANDLED_OBJECT } from './handled-object.ts';

/** The members of `T`, with its methods bound. As a string it is the script, and each method is its attribute snippet. */
export type Handler<T> = {
  [K in keyof T]: T[K] extends (...parameters: never[]) => unknown ? OmitThisParameter<T[K]> : T[K];
} & { [Symbol.toPrimitive](): string };

/** The handler for `object`. `print` gives the right-hand side of its script. A folded handler ships only this. */
export function createHandler<T extends object>(object: T, name: string, print: () => string): Handler<T> {
  const toString = (): string => `var ${name}=${print()};`;
  const handler = { __proto__: { toString, [Symbol.toPrimitive]: toString, [HANDLED_OBJECT]: object } };
  // Descriptors have no prototype, or a polluted `Object.prototype` would add to them.
  const define = (target: object, key: string, descriptor: PropertyDescriptor): object =>
    Object.defineProperty(target, key, { __proto__: null, configurable: true, ...descriptor } as PropertyDescriptor);

  for (const key of Object.keys(object) as (keyof T & string)[]) {
    // `["key"]` is spelled with no character that means something in an attribute, quoted or not.
    const snippet = (): string =>
      /^(?!\d)[\w$]+$/.test(key)
        ? `${name}.${key}(event)`
        : `${name}[String.fromCharCode(${key.split('').map((char) => char.charCodeAt(0))})](event)`;
    let method: unknown;
    let bound: object;
    define(handler, key, {
      enumerable: true,
      get() {
        const value = object[key];
        if (typeof value !== 'function') return value;
        if (value !== method) bound = define(value.bind(object), 'toString', { value: snippet });
        method = value;
        return bound;
      },
      set: (value) => (object[key] = value),
    });
  }
  return handler as unknown as Handler<T>;
}
