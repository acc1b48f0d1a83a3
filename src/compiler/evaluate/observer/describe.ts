// Describes the values that observed statements came to, as data that can leave the context.
import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import { isExtensible } from '../realm/originals.ts';
import { failureBehind, Poison } from '../realm/poison.ts';
import { isBuiltIn } from '../realm/shared.ts';
import { functionIdOf, isObject, isPlain, propertiesOf } from '../realm/values.ts';
import type { Failure } from '../protocol.ts';
import type { Doubts } from './doubts.ts';
import type { Cause, Heap, HeapMember, HeapObject, HeapValue } from './protocol.ts';
import { isA, proxies } from './tracer.ts';

/** A typed array up to this length may be a key, of which single bytes are read. */
const MAX_KEY_LENGTH = 1024;
const URL_PARTS = 'href origin protocol username password host hostname port pathname search hash'.split(' ');

export interface Describer {
  doubts: Doubts;
  maxLength: number;
  bornOf: (object: object) => number;
  causeOf: (failure: Failure) => Cause;
  /** What a getter gives, where it runs to its end and changes nothing. */
  runGetter: (object: object, key: string) => { value: unknown; inputs: number[] } | undefined;
}

export function describeHeap(
  cells: { value: unknown; cause?: Cause }[],
  describer: Describer,
): Pick<Heap, 'cells' | 'objects'> {
  const indexes = new Map<object, number>();
  const valueOf = (value: unknown): HeapValue => {
    if (typeof value === 'symbol') return symbolText(value);
    if (!isObject(value)) return writeExpression(value);
    if (isBuiltIn(value) || (!proxies.has(value) && value instanceof Poison)) return null;
    if (!indexes.has(value)) indexes.set(value, indexes.size);
    return indexes.get(value)!;
  };
  const described = cells.map(({ value, cause }) => ({ value: cause ? null : valueOf(value), cause }));
  const objects: HeapObject[] = [];
  const viewed = new Map<object, HeapObject>();
  for (const object of indexes.keys()) {
    const description: HeapObject = { kind: 'other', born: describer.bornOf(object), members: [], isExact: false };
    objects.push(description);
    if (proxies.has(object)) continue;
    try {
      Object.assign(description, describe(object, valueOf, describer));
    } catch {
      // What a writer refuses is left to the page.
    }
    for (const [key, cause] of describer.doubts.of(object) ?? []) {
      if (key === null) description.isInDoubt = true;
      else
        description.members = [
          ...description.members.filter((member) => member.key !== key),
          { key, value: null, cause },
        ];
    }
    // Each would be written with contents of its own.
    const buffer = contentsOf(object);
    const sharer = buffer && viewed.get(buffer);
    for (const each of sharer ? [sharer, description] : []) Object.assign(each, { isExact: false, members: [] });
    if (buffer && describer.doubts.of(buffer)) description.isInDoubt = true;
    if (buffer) viewed.set(buffer, description);
  }
  // Last, as a getter may change what has been described.
  for (const [object, index] of indexes) {
    for (const member of objects[index].kind === 'function' ? [] : objects[index].members) {
      const got = !('value' in member) && member.set === undefined && describer.runGetter(object, member.key);
      if (got && !isObject(got.value) && typeof got.value !== 'symbol')
        Object.assign(member, { result: writeExpression(got.value), inputs: got.inputs });
    }
  }
  return { cells: described, objects };
}

/** What an object may share its state with: a buffer, or a URL's parameters. */
function contentsOf(object: object): object | undefined {
  if (ArrayBuffer.isView(object)) return object.buffer;
  if (isA(object, URL)) return object.searchParams;
  return object instanceof ArrayBuffer || object instanceof URLSearchParams ? object : undefined;
}

function symbolText(symbol: symbol): string | null {
  const key = Symbol.keyFor(symbol);
  return key === undefined ? null : `Symbol.for(${writeExpression(key)})`;
}

function describe(
  object: object,
  valueOf: (value: unknown) => HeapValue,
  { maxLength, causeOf }: Describer,
): Partial<HeapObject> {
  const properties = propertiesOf(object);
  if (properties.length > maxLength / 2) return {};
  const members = properties.flatMap(([key, { value, get, set }]): HeapMember | [] => {
    if (typeof key !== 'string') return [];
    const failure = get && failureBehind(get);
    if (failure) return { key, value: null, cause: causeOf(failure) };
    return get || set ? { key, get: get && valueOf(get), set: set && valueOf(set) } : { key, value: valueOf(value) };
  });
  if (typeof object === 'function') {
    const prototype: unknown = Object.getOwnPropertyDescriptor(object, 'prototype')?.value;
    const hasMethods =
      isObject(prototype) && (propertiesOf(prototype).length > 1 || !isBuiltIn(Object.getPrototypeOf(prototype)));
    return { kind: 'function', members, text: functionIdOf(object), isExact: properties.length === 0 && !hasMethods };
  }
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
