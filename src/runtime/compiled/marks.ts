/** By name: what reads each variable of the scope that a function was made in. */
export type Readers = Record<string, () => unknown>;

/** A function's key in a plan, the way to it from the marked value (`0` is the only key), and which accessor it is. */
export type Mark = [key: string, path?: (string | 0)[], part?: 'get' | 'set' | 'value', readers?: Readers];

// Kept beside the functions, so that they stay as they were written.
const keys = /* @__PURE__ */ new WeakMap<object, string>();
const readers = /* @__PURE__ */ new WeakMap<object, Readers>();

export const keyOf = (fn: object): string | undefined => keys.get(fn);
export const readersOf = (fn: object): Readers | undefined => readers.get(fn);
export const setKey = (fn: object, key: string): unknown => keys.set(fn, key);

/** Records which authored functions a value holds, and returns it. No getter runs. */
export function mark<Value>(value: Value, ...marks: Mark[]): Value {
  for (const [key, path = [], part, own] of marks) {
    let found: unknown = value;
    path.forEach((step, index) => {
      const holder = Object(found) as object;
      const property = Object.getOwnPropertyDescriptor(holder, step === 0 ? Reflect.ownKeys(holder)[0] : step);
      found = property?.[(index === path.length - 1 && part) || 'value'];
    });
    if (typeof found !== 'function') continue;
    keys.set(found, key);
    if (own) readers.set(found, { ...readers.get(found), ...own });
  }
  return value;
}
