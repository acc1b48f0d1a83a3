/** A function's key in a plan, the way to it from the marked value (`0` is the only key), and which accessor it is. */
export type Mark = [key: string, path?: (string | 0)[], part?: 'get' | 'set'];

// Kept beside the functions, so that they stay as they were written.
const keys = /* @__PURE__ */ new WeakMap<object, string>();

export function keyOf(fn: object): string | undefined {
  return keys.get(fn);
}

/** Records which authored functions a value holds, and returns it. No getter runs. */
export function mark<Value>(value: Value, ...marks: Mark[]): Value {
  for (const [key, path = [], part] of marks) {
    let found: unknown = value;
    path.forEach((step, index) => {
      const holder = Object(found) as object;
      const property = Object.getOwnPropertyDescriptor(holder, step === 0 ? Reflect.ownKeys(holder)[0] : step);
      found = property?.[(index === path.length - 1 && part) || 'value'];
    });
    if (typeof found === 'function') keys.set(found, key);
  }
  return value;
}
