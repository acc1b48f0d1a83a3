import { Refusal } from './refusal.ts';

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Whether objects with this prototype are plain, in this realm or another. */
export function isPlainPrototype(prototype: object | null): boolean {
  return (
    prototype === Object.prototype ||
    prototype === null ||
    (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf'))
  );
}

/** The prototype of the first class in an object's line of descent: `Map.prototype` for any kind of Map. */
export function basePrototype(value: object): object {
  for (let next; !isPlainPrototype((next = Object.getPrototypeOf(value)));) value = next;
  return value;
}

/** The built-in type of an object of any realm, whatever a subclass calls itself. `Object` for users' own classes. */
export function typeName(value: object): string {
  const base = basePrototype(value);
  if (base === value) return 'Object';
  if (ArrayBuffer.isView(value)) return Reflect.get(base, Symbol.toStringTag, value);
  if (value instanceof Date) return 'Date';
  if (value instanceof RegExp) return 'RegExp';
  if (value instanceof Error) return 'Error';
  return tagOf(Object.hasOwn(base, Symbol.toStringTag) ? Object.create(base) : value);
}

/** The primitive inside a boxed value of this type. */
export function unbox(value: object, type: 'Number' | 'String' | 'Boolean' | 'BigInt'): unknown {
  return Reflect.apply(globalThis[type].prototype.valueOf, value, []);
}

/** The bytes of a buffer, or those that a view shows. */
export function bytesOf(value: ArrayBufferLike | ArrayBufferView): Uint8Array {
  try {
    return ArrayBuffer.isView(value)
      ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
      : new Uint8Array(value);
  } catch {
    throw new Refusal('Cannot serialize a detached buffer, or a view past the end of its buffer');
  }
}
