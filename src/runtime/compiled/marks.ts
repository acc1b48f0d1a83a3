// Ties live functions to their text in a plan.
import { setKey } from './function-keys.ts';

/** By name: what reads each variable of the scope that a function was made in. */
export type Readers = Record<string, () => unknown>;

/** A function's key in a plan, the way to it from the marked value (`0` is the only key), and which accessor it is. */
export type Mark = [key: string, path?: (string | 0)[], part?: 'get' | 'set' | 'value', readers?: Readers];

// Kept beside the functions, so that they stay as they were written.
const readers = /* @__PURE__ */ new WeakMap<object, Readers>();

export const readersOf = (fn: object): Readers | undefined => readers.get(fn);

/** Records which authored functions a value holds, and returns it. No getter runs. */
export function mark<Value>(value: Value, ...marks: Mark[]): Value {
  for (const [key, path = [], part, own] of marks) {
    let found: unknown = value;
    for (let i = 0; i < path.length; i++) {
      const holder = Object(found) as object;
      const property = Object.getOwnPropertyDescriptor(holder, path[i] === 0 ? Reflect.ownKeys(holder)[0] : path[i]);
      found = property?.[(i === path.length - 1 && part) || 'value'];
    }
    if (typeof found !== 'function') continue;
    setKey(found, key);
    if (own) readers.set(found, { ...readers.get(found), ...own });
  }
  return value;
}
