// Finds an object's type, and what a box or a buffer holds.
import { Refusal } from '../refusal.ts';
import { kindOf } from './kind.ts';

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

/** The built-in type of an object of any realm. `Object` for a plain one, whatever it claims, and for users' classes. */
export function typeName(value: object): string {
  if (isPlainPrototype(Object.getPrototypeOf(value))) return 'Object';
  if (ArrayBuffer.isView(value)) return Reflect.get(basePrototype(value), Symbol.toStringTag, value);
  // A library's collection that stands in for a Map or a Set is written as one, not as its inner workings.
  const tag = (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
  return (tag === 'Map' || tag === 'Set') && 'entries' in value ? tag : kindOf(value);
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

/** The primitive inside `new Number(1)` and its like. Any other object is returned, also one that claims to be a box. */
export function unbox(value: object, type: string): unknown {
  if (type !== 'Number' && type !== 'String' && type !== 'Boolean' && type !== 'BigInt') return value;
  try {
    return Reflect.apply(globalThis[type].prototype.valueOf, value, []);
  } catch {
    return value;
  }
}
