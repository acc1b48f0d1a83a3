import { FUNCTION_MARKERS } from '../protocol.ts';
import { isBuiltIn, isFrozen, RawBytes, textOf } from './lockdown.ts';

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) ? prototype === Array.prototype : prototype === Object.prototype || prototype === null;
}

/** Whether `stateOf` sees all that there is to an object. An iterator or a class instance can hide more. */
export function isTransparent(value: object): boolean {
  if (isPlain(value)) return true;
  const types = [Map, Set, Date, RegExp, URL, URLSearchParams, ArrayBuffer, Error];
  return (
    isBuiltIn(Object.getPrototypeOf(value)) &&
    (ArrayBuffer.isView(value) || types.some((type) => value instanceof type))
  );
}

export function isMutable(value: object): boolean {
  if (typeof value === 'function' || isBuiltIn(value)) return false;
  return !isFrozen(value) || !(isPlain(value) || value instanceof RegExp);
}

/** The id that the compiler put in a function's text. The outermost function in the text starts first. */
export function functionIdOf(fn: object): string | undefined {
  let [id, start] = [undefined as string | undefined, Infinity];
  for (const [, found, offset] of textOf(fn).matchAll(FUNCTION_MARKERS)) {
    if (Number(offset) < start) [id, start] = [found, Number(offset)];
  }
  return id;
}

export function propertiesOf(value: object): [PropertyKey, PropertyDescriptor][] {
  if (typeof value === 'function' || ArrayBuffer.isView(value)) return [];
  return Reflect.ownKeys(value)
    .filter((key) => key !== 'stack' || !(value instanceof Error))
    .map((key) => [key, Object.getOwnPropertyDescriptor(value, key)!]);
}

/** What an object holds directly, accessors included. No getter runs. */
export function partsOf(value: object): unknown[] {
  const parts = propertiesOf(value).flatMap(([, { value: data, get, set }]) => (get || set ? [get, set] : [data]));
  if (value instanceof Map) return [...parts, ...value.keys(), ...value.values()];
  if (value instanceof Set) return [...parts, ...value];
  return ArrayBuffer.isView(value) ? [value.buffer] : parts;
}

/** Every object that can be reached from `roots`, built-ins aside. */
export function reachableFrom(roots: unknown[]): Set<object> {
  const isOwn = (value: unknown): value is object => isObject(value) && !isBuiltIn(value);
  const found = new Set(roots.filter(isOwn));
  for (const object of found) for (const part of partsOf(object)) if (isOwn(part)) found.add(part);
  return found;
}

/** A list that changes whenever the object does. */
export function stateOf(value: object): unknown[] {
  const keys = typeof value === 'function' ? Reflect.ownKeys(value) : propertiesOf(value).map(([key]) => key);
  const state = [Object.getPrototypeOf(value), isFrozen(value), ...keys, ...partsOf(value)];
  if (value instanceof Date) state.push(value.getTime());
  if (value instanceof URL || value instanceof URLSearchParams || value instanceof RegExp) state.push(String(value));
  return value instanceof ArrayBuffer ? [...state, ...new RawBytes(value)] : state;
}

/** Remembers objects as they are now. The function it returns tells whether any has changed since. */
export function watch(objects: Iterable<object>): () => boolean {
  const before = Array.from(objects, (object) => [object, stateOf(object)] as const);
  return () =>
    before.some(([object, state]) => {
      const now = stateOf(object);
      return now.length !== state.length || now.some((part, index) => !Object.is(part, state[index]));
    });
}
