import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import type { Heap, HeapMember, HeapObject, HeapValue } from '../heap.ts';
import { isExtensible } from './originals.ts';
import { isBuiltIn } from './shared.ts';
import { isPoisonGetter, Poison } from './poison.ts';
import { functionIdOf, isObject, isPlain, partsOf, propertiesOf, reachableFrom } from './values.ts';
import { verdict } from './verdict.ts';

/** A typed array up to this length may be a key, of which single bytes are read. */
const MAX_KEY_LENGTH = 1024;
const URL_PARTS = 'href origin protocol username password host hostname port pathname search hash'.split(' ');

/** For each object, the first cell from which it could be reached. */
export class Owners extends Map<object, number> {
  claim(value: unknown, cell: number): void {
    const waiting = [value];
    for (const each of waiting) {
      if (!isObject(each) || isBuiltIn(each) || this.has(each)) continue;
      this.set(each, cell);
      for (const part of partsOf(each)) waiting.push(part);
    }
  }
}

export function describeHeap(
  cells: { value: unknown; isInDoubt: boolean }[],
  doubted: unknown[],
  owners: Owners,
  maxLength: number,
): Heap {
  const inDoubt = reachableFrom(doubted);
  const found = new Map<object, { index: number; owner: number }>();
  const valueOf = (value: unknown, owner: number): HeapValue => {
    if (typeof value === 'symbol') return symbolText(value);
    if (!isObject(value)) return writeExpression(value);
    if (isBuiltIn(value) || value === globalThis || value instanceof Poison) return null;
    if (!found.has(value)) found.set(value, { index: found.size, owner: owners.get(value) ?? owner });
    return found.get(value)!.index;
  };

  const heap: Heap = {
    kind: 'loaded',
    cells: cells.map(({ value, isInDoubt }, cell) => ({ value: valueOf(value, cell), isInDoubt })),
    objects: [],
  };
  const viewed = new Map<object, HeapObject>();
  for (const [object, { owner }] of found) {
    const description: HeapObject = { kind: 'other', owner, members: [], isExact: false };
    try {
      Object.assign(
        description,
        describe(object, (part) => valueOf(part, owner), maxLength),
      );
    } catch {
      verdict.failure = undefined;
    }
    if (inDoubt.has(object)) description.isInDoubt = true;
    // Each would be written with contents of its own.
    const buffer = contentsOf(object);
    const sharer = buffer && viewed.get(buffer);
    for (const each of sharer ? [sharer, description] : []) Object.assign(each, { isExact: false, members: [] });
    if (buffer) viewed.set(buffer, description);
    heap.objects.push(description);
  }
  // Last, as a getter may change what has been described.
  for (const [object, { index }] of found) {
    for (const member of heap.objects[index].members) {
      if (!('value' in member) && member.set === undefined) member.result = resultOf(object, member.key);
    }
  }
  return heap;
}

/** What an object may share its state with: a buffer, or a URL's parameters. */
function contentsOf(object: object): object | undefined {
  if (ArrayBuffer.isView(object)) return object.buffer;
  if (object instanceof URL) return object.searchParams;
  return object instanceof ArrayBuffer || object instanceof URLSearchParams ? object : undefined;
}

function resultOf(object: object, key: string): string | undefined {
  try {
    const value = (object as Record<string, unknown>)[key];
    return verdict.failure || isObject(value) || typeof value === 'symbol' ? undefined : writeExpression(value);
  } catch {
    return undefined;
  } finally {
    verdict.failure = undefined;
  }
}

function symbolText(symbol: symbol): string | null {
  const key = Symbol.keyFor(symbol);
  return key === undefined ? null : `Symbol.for(${writeExpression(key)})`;
}

function describe(object: object, valueOf: (value: unknown) => HeapValue, maxLength: number): Partial<HeapObject> {
  const properties = propertiesOf(object);
  if (typeof object === 'function') {
    const prototype: unknown = Object.getOwnPropertyDescriptor(object, 'prototype')?.value;
    const hasMethods =
      isObject(prototype) && (propertiesOf(prototype).length > 1 || !isBuiltIn(Object.getPrototypeOf(prototype)));
    return { kind: 'function', text: functionIdOf(object), isExact: properties.length === 0 && !hasMethods };
  }
  if (properties.length > maxLength / 2) return {};

  const members = properties.flatMap(([key, { value, get, set }]): HeapMember | [] => {
    if (typeof key !== 'string') return [];
    if (get && isPoisonGetter(get)) return { key, value: null };
    return get || set ? { key, get: get && valueOf(get), set: set && valueOf(set) } : { key, value: valueOf(value) };
  });
  const lock = lockOf(object, properties);
  if (isPlain(object)) {
    const isArray = Array.isArray(object);
    const isOrdinary = ([key, property]: [PropertyKey, PropertyDescriptor]): boolean =>
      typeof key === 'string' &&
      (isArray && key === 'length'
        ? property.value < 4 * properties.length + 100
        : property.enumerable! &&
          (!isArray || (/^\d+$/.test(key) && 'value' in property)) &&
          (lock === 'freeze' || (property.writable !== false && (lock === 'seal' || property.configurable!))));
    const hasNoPrototype = Object.getPrototypeOf(object) === null;
    return { kind: isArray ? 'array' : 'object', members, lock, hasNoPrototype, isExact: properties.every(isOrdinary) };
  }
  if (!isBuiltIn(Object.getPrototypeOf(object))) return { members };

  const withGetters = (...keys: string[]): HeapMember[] => [
    ...members,
    ...keys.map((key) => ({ key, value: valueOf((object as Record<string, unknown>)[key]) })),
  ];
  if (object instanceof Map || object instanceof Set) {
    const items = (object instanceof Map ? [...object].flat() : [...object]).map(valueOf);
    const kind = object instanceof Map ? 'Map' : 'Set';
    return { kind, members: withGetters('size'), items, lock, isExact: properties.length === 0 };
  }
  const text = leafText(object, properties);
  return {
    kind: 'leaf',
    members: withGetters(...partsOfLeaf(object)),
    lock,
    text,
    isExact: text !== undefined && text.length <= maxLength,
  };
}

/** The members of a built-in that can ship without the rest of it. */
function partsOfLeaf(object: object): string[] {
  if (object instanceof URL) return URL_PARTS;
  if (object instanceof RegExp) return ['source', 'flags'];
  if (!ArrayBuffer.isView(object)) return [];
  const { length = 0 } = object as Partial<Uint8Array>;
  return [
    'length',
    'byteLength',
    ...Array.from({ length: length > MAX_KEY_LENGTH ? 0 : length }, (_, index) => `${index}`),
  ];
}

function lockOf(object: object, properties: [PropertyKey, PropertyDescriptor][]): HeapObject['lock'] {
  if (isExtensible(object)) return undefined;
  if (properties.some(([, { configurable }]) => configurable)) return 'preventExtensions';
  return properties.some(([, { writable }]) => writable) ? 'seal' : 'freeze';
}

function leafText(object: object, properties: [PropertyKey, PropertyDescriptor][]): string | undefined {
  if (object instanceof Error)
    return properties.some(([, { value }]) => isObject(value)) ? undefined : writeExpression(object);
  if (properties.some(([key, { value }]) => key !== 'lastIndex' || value !== 0)) return undefined;
  if (ArrayBuffer.isView(object)) {
    if (object.byteLength !== object.buffer.byteLength) return undefined;
    const list = object as Uint8Array;
    if (!(object instanceof DataView) && list.every((item) => Object.is(item, 0))) {
      return `new ${list[Symbol.toStringTag]}(${list.length})`;
    }
    return writeExpression(object);
  }
  const isKnown = [Date, RegExp, URL, URLSearchParams, ArrayBuffer].some((type) => object instanceof type);
  return isKnown ? writeExpression(object) : undefined;
}
