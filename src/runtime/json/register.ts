// The public ways to add types to `/json`, or to leave them out.
import { isPlainPrototype } from '../values/type-name.ts';
import type { Codec } from './built-in-types.ts';
import { rewriteFoldedWith } from './folded.ts';
import { addClass, encodingOf, fixed, fixedCodec, ignored, writesByDefault, type RegisteredClass } from './registry.ts';
import { stringify } from './stringify.ts';

/** Makes folded calls look at the registry. Every way to change the registry passes through here. */
function exposed<Part>(part: Part): Part {
  rewriteFoldedWith((readArguments) => (writesByDefault() ? undefined : stringify(...readArguments())));
  return part;
}

/** `toJSON(value)` and `fromJSON(payload)` by type: the name of a class, or the name that `patch` gave it. */
export const fixedTypes: Record<string, Codec> = /* @__PURE__ */ exposed(fixed);

/** Types that are written without a tag. */
export const ignoredTypes: Record<string, boolean> = /* @__PURE__ */ exposed(ignored);

/** Registers a class as `type`. It is written by `fixedTypes[type]` or by its `toJSON`. The class is not changed. */
export function patch(type: string, constructor: unknown): void {
  // A program may name a global that this platform lacks.
  if (typeof type === 'string' && constructor === undefined) return;
  if (typeof type !== 'string' || !isClass(constructor)) {
    throw new TypeError(
      `patch() takes a name and a class, as in patch('Money', Money); got ${typeof type} and ${typeof constructor}`,
    );
  }
  exposed(addClass)(type, constructor);
}

function isClass(value: unknown): value is RegisteredClass {
  return typeof value === 'function' && Boolean(value.prototype);
}

/** Calls `patch` for each class in `classes` whose name does not match `ignore`. */
export function patchAll(classes: object = globalThis, ignore: RegExp = /^webkit/i): void {
  for (const type of Object.getOwnPropertyNames(classes)) {
    if (type.search(ignore) >= 0) continue;
    const constructor: unknown = classes === globalThis ? readableGlobal(type) : Reflect.get(classes, type);
    if (isClass(constructor)) patch(type, constructor);
  }
}

/** The host's classes were not made to be built from stored text, so a global must say how it is read. */
function readableGlobal(type: string): unknown {
  let constructor: RegisteredClass | undefined;
  try {
    constructor = Reflect.get(globalThis, type);
  } catch {
    return; // Some throw on access, such as localStorage in a sandboxed frame.
  }
  return isClass(constructor) && (constructor.fromJSON || fixedCodec(type)) ? constructor : undefined;
}

/** The `__type__` that `stringify` gives an object or a BigInt, or `null` if it gives none. */
export function getType(value: unknown): string | null {
  const object: object = Object(value);
  return isPlainPrototype(Object.getPrototypeOf(object)) ? null : (encodingOf(object)?.type ?? null);
}
