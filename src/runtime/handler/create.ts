import { HANDLED_OBJECT } from './handled-object.ts';

/** The members of `T`, with its methods bound. As a string it is the script, and each method is its attribute snippet. */
export type Handler<T> = {
  [K in keyof T]: T[K] extends (...parameters: never[]) => unknown ? OmitThisParameter<T[K]> : T[K];
} & { [Symbol.toPrimitive](): string };

function define<T>(object: T, key: PropertyKey, descriptor: PropertyDescriptor): T {
  descriptor.configurable = true;
  // A polluted `Object.prototype` would add to the descriptor.
  return Object.defineProperty(object, key, Object.setPrototypeOf(descriptor, null));
}

/** The handler for `object`. `print` gives the right-hand side of its script. A folded handler ships only this. */
export function createHandler<T extends object>(object: T, name: string, print: () => string): Handler<T> {
  const toScript = { value: (): string => `var ${name}=${print()};`, writable: true };
  // These are hidden members and not inherited ones: under a new prototype, the engine works out every layout afresh.
  const handler = define({} as Handler<T>, 'toString', toScript);
  define(handler, Symbol.toPrimitive, toScript);
  define(handler, HANDLED_OBJECT, { value: object });

  for (const key of Object.keys(object) as (keyof T & string)[]) {
    // `["key"]` is spelled with nothing that has a meaning in an attribute, quoted or not, or to `String.replace`.
    const snippet = (): string =>
      name +
      (/^(?!\d|.*\$\$)[\w$]+$/.test(key)
        ? `.${key}`
        : `[String.fromCharCode(${key.split('').map((char) => char.charCodeAt(0))})]`) +
      '(event)';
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
  return handler;
}
