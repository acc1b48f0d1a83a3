// Questions about a value in the realm: its kind, its members and whether it can change.
import { FUNCTION_MARKERS } from '../protocol.ts';
import { descriptorOf, isExtensible, isFrozen, ownKeys, prototypeOf, RawBytes, textOf } from './originals.ts';
import { isBuiltIn, unlocked } from './shared.ts';

/** A getter under this key trips when the properties of a shared function are copied. */
export const TRIPWIRE = Symbol();

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function isPlain(value: object): boolean {
  const prototype: unknown = prototypeOf(value);
  return Array.isArray(value) ? prototype === Array.prototype : prototype === Object.prototype || prototype === null;
}

/** Whether `stateOf` sees all that there is to an object. An iterator or a class instance can hide more. */
export function isTransparent(value: object): boolean {
  if (isPlain(value)) return true;
  const types = [Map, Set, Date, RegExp, URL, URLSearchParams, ArrayBuffer, Error];
  return isBuiltIn(prototypeOf(value)) && (ArrayBuffer.isView(value) || types.some((type) => value instanceof type));
}

/** A function counts only once it has been given properties; `sealFunction` deals with those it may get. */
export function isMutable(value: object): boolean {
  if (isBuiltIn(value)) return false;
  const before = unlocked(value);
  if (before) return before.isMutable;
  if (typeof value === 'function') return keysOf(value).length > 0 && !isFrozen(value);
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

function keysOf(value: object): PropertyKey[] {
  if (ArrayBuffer.isView(value)) return [];
  const keys = ownKeys(value);
  if (typeof value === 'function')
    return keys.filter((key) => key !== 'name' && key !== 'length' && key !== 'prototype' && key !== TRIPWIRE);
  return value instanceof Error ? keys.filter((key) => key !== 'stack') : keys;
}

export function propertiesOf(value: object): [PropertyKey, PropertyDescriptor][] {
  return keysOf(value).map((key) => [key, descriptorOf(value, key)!]);
}

/** What an object holds directly, accessors included. No getter runs. With `state`, how it holds them too. */
export function partsOf(value: object, state?: unknown[]): unknown[] {
  const parts = state ?? [];
  for (const key of keysOf(value)) {
    const property = descriptorOf(value, key)!;
    if ('value' in property) parts.push(property.value);
    else parts.push(property.get, property.set);
    state?.push(key, Number(property.enumerable) + 2 * Number(property.configurable) + (property.writable ? 4 : 0));
  }
  if (value instanceof Map) value.forEach((entry, key) => parts.push(key, entry));
  else if (value instanceof Set) value.forEach((item) => parts.push(item));
  else if (ArrayBuffer.isView(value)) parts.push(value.buffer);
  return parts;
}

const isOwn = (value: unknown): value is object => isObject(value) && !isBuiltIn(value);

/** The objects that an object holds directly, built-ins aside. */
export function childrenOf(value: object): object[] {
  return unlocked(value)?.children ?? partsOf(value).filter(isOwn);
}

/** Every object that can be reached from `roots`, built-ins aside, without passing through one that `isKnown`. */
export function reachableFrom(roots: unknown[], isKnown: (object: object) => boolean = () => false): Set<object> {
  const found = new Set(roots.filter(isOwn).filter((root) => !isKnown(root)));
  for (const object of found) for (const child of childrenOf(object)) if (!isKnown(child)) found.add(child);
  return found;
}

/** A list that changes whenever the object does. */
function stateOf(value: object): unknown[] {
  const state = partsOf(value, [prototypeOf(value), isExtensible(value)]);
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
