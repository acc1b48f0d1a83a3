import { HOST } from '../protocol.ts';
import { installGuards } from './guards.ts';
import { installUrl } from './url.ts';

const builtIns = new WeakSet<object>();

/** The mutable objects that the running evaluation's declarations hold. */
export const shared = new Set<unknown>();

// Taken before the guards replace them.
export const { isExtensible, isFrozen } = Object;
export const RawBytes = Uint8Array;
const { freeze } = Object;
const { toString: functionText } = Function.prototype;

export const textOf = (fn: object): string => functionText.call(fn);
export const isBuiltIn = (value: unknown): boolean => builtIns.has(value as object);

function freezeAll(value: unknown): void {
  if (Object(value) !== value || value === globalThis || isBuiltIn(value)) return;
  builtIns.add(freeze(value as object));
  freezeAll(Object.getPrototypeOf(value));
  for (const key of Reflect.ownKeys(value as object)) {
    const property = Object.getOwnPropertyDescriptor(value, key)!;
    [property.value, property.get, property.set].forEach(freezeAll);
  }
}

/** Prototypes that no global leads to. */
function hiddenBuiltIns(): unknown[] {
  const iterator = [].values() as unknown as Record<string, ((callback: unknown) => object) | undefined>;
  const samples = [
    ...[iterator, ''[Symbol.iterator](), new Map().keys(), new Set().keys(), ''.matchAll(/(?:)/g)],
    ...[function* () {}, async function () {}, async function* () {}, iterator.map?.(String) ?? {}],
  ];
  return samples.map((sample) => Object.getPrototypeOf(sample) as unknown);
}

// Every evaluation shares this realm, and one cannot affect the next because all that they share is frozen.
installUrl();
Reflect.deleteProperty(globalThis, HOST);
installGuards((value) => isBuiltIn(value) || shared.has(value), isBuiltIn);
hiddenBuiltIns().forEach(freezeAll);
for (const name of Object.getOwnPropertyNames(globalThis)) freezeAll(globalThis[name as keyof typeof globalThis]);
