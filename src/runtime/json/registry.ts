// The types that `/json` knows, and how each is written.
import { basePrototype, isPlainPrototype, typeName } from '../values/type-name.ts';
import { builtInCodec, type Codec } from './built-in-types.ts';

export interface RegisteredClass {
  new (value: unknown): unknown;
  prototype: { toJSON?: unknown };
  fromJSON?(value: unknown): unknown;
}

/** How a value is written: what `payload` gives for it, inside a tag if there is a `type`. */
export interface Encoding {
  type: string | undefined;
  payload(value: unknown, key: string | number): unknown;
}

/** The types of JSON itself. Nothing that a program registers changes them, so plain data can always fold. */
const JSON_TYPES = ['Array', 'Boolean', 'Null', 'Number', 'Object', 'String'];
const FIXED_BY_DEFAULT = ['Map', 'Set'];

export const fixed: Record<string, Codec> = /* @__PURE__ */ table(FIXED_BY_DEFAULT, (type) => ({
  ...builtInCodec(type),
}));
export const ignored: Record<string, boolean> = /* @__PURE__ */ table(JSON_TYPES, () => true);
const classByType = /* @__PURE__ */ new Map<string, RegisteredClass>();
const typeByPrototype = /* @__PURE__ */ new WeakMap<object, string>();

function table<Entry>(types: string[], entry: (type: string) => Entry): Record<string, Entry> {
  return Object.fromEntries(types.map((type) => [type, entry(type)]));
}

function lookUp<Entry>(entries: Record<string, Entry>, type: string): Entry | undefined {
  return Object.hasOwn(entries, type) && !JSON_TYPES.includes(type) ? entries[type] : undefined;
}

export function fixedCodec(type: string): Codec | undefined {
  return lookUp(fixed, type);
}

export function addClass(type: string, constructor: RegisteredClass): void {
  if (JSON_TYPES.includes(type)) return;
  classByType.set(type, constructor);
  typeByPrototype.set(constructor.prototype, type);
}

/** Whether values are written as they are when a program has registered nothing. */
export function writesByDefault(): boolean {
  return (
    classByType.size === 0 &&
    Object.getOwnPropertyNames(ignored).every((type) => !lookUp(ignored, type)) &&
    Object.getOwnPropertyNames(fixed).every((type) => {
      const toJSON = fixedCodec(type)?.toJSON;
      return !toJSON || toJSON === builtInCodec(type)?.toJSON;
    })
  );
}

function callToJson(value: unknown, key: string | number): unknown {
  return (value as { toJSON(key: string): unknown }).toJSON(`${key}`);
}

/** `fixedTypes` comes before `ignoredTypes`, which comes before the type's own way. */
function encodingAs(type: string, fallback: Encoding['payload'] | undefined): Encoding | undefined {
  const codec = fixedCodec(type);
  if (codec?.toJSON) return { type, payload: (value) => codec.toJSON!(value) };
  return fallback && { type: lookUp(ignored, type) ? undefined : type, payload: fallback };
}

/** The type that `patch` gave a class, or its own name if `fixedTypes` has that. A class called Map is not a Map. */
function registeredType(prototype: object): string | undefined {
  const patched = typeByPrototype.get(prototype);
  if (patched !== undefined) return patched;
  const name = Object.hasOwn(prototype, 'constructor') && prototype.constructor?.name;
  return typeof name === 'string' && fixedCodec(name) && !builtInCodec(name) ? name : undefined;
}

/** The encoding of an object that is not plain, or `undefined` where JSON's own rules apply. */
export function encodingOf(value: object): Encoding | undefined {
  const name = typeName(value);
  const builtIn = builtInCodec(name)?.toJSON;
  const builtInPrototype = builtIn && basePrototype(value);
  let overridden = Object.hasOwn(value, 'toJSON');

  // The nearest class that is registered decides, unless a nearer one brings its own toJSON.
  for (let at = Object.getPrototypeOf(value); !isPlainPrototype(at); at = Object.getPrototypeOf(at)) {
    const type = registeredType(at);
    const ownWay = at === builtInPrototype ? builtIn : typeof at.toJSON === 'function' ? callToJson : undefined;
    const encoding = type !== undefined && encodingAs(type, ownWay);
    if (encoding) return encoding;
    if (at !== builtInPrototype && Object.hasOwn(at, 'toJSON')) {
      overridden = true;
      break;
    }
  }
  // A Node.js Buffer has a toJSON too, but nothing could read its result back.
  return overridden && !ArrayBuffer.isView(value) ? undefined : encodingAs(name, builtIn);
}

/** The function that rebuilds a value of this type from its payload. */
export function decoderOf(type: string): ((payload: unknown) => unknown) | undefined {
  const constructor = classByType.get(type);
  for (const source of [fixedCodec(type), constructor, builtInCodec(type)]) {
    if (typeof source?.fromJSON === 'function') return (payload) => source.fromJSON!(payload);
  }
  // Only a class that is written is built. One whose instances are functions would run the text as code.
  const isWritten = typeof constructor?.prototype.toJSON === 'function' || fixedCodec(type)?.toJSON;
  if (!constructor || !isWritten || typeof constructor.prototype === 'function') return undefined;
  return (payload) => new constructor(payload);
}
