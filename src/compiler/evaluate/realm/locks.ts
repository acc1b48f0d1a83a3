// Makes a write to a declaration's objects end the evaluation.
import { defineProperty, descriptorOf, freeze, isExtensible, isFrozen, preventExtensions } from './originals.ts';
import { prototypeOf, RawBytes, setPrototypeOf } from './originals.ts';
import { isBuiltIn, locked, type Unlocked } from './shared.ts';
import { childrenOf, isMutable, propertiesOf, TRIPWIRE } from './values.ts';
import { touch, trace } from './verdict.ts';

/**
 * Makes every write to a declaration's object end the evaluation, even one that leaves it as it was: in the real
 * program it may be frozen by then. Where state cannot be locked, the result tells whether it has changed since.
 */
export function lock(object: object): (() => boolean) | undefined {
  const before: Unlocked = { isFrozen: isFrozen(object), isMutable: isMutable(object), children: childrenOf(object) };
  for (const [key, property] of before.isFrozen ? [] : propertiesOf(object)) {
    if (!property.configurable || property.writable === false) (before.restricted ??= new Map()).set(key, property);
  }
  if (typeof object === 'function' && !before.isFrozen) {
    before.prototype = prototypeOf(object);
    sealFunction(object);
  }
  locked.set(object, before);

  if (object instanceof RegExp && (object.global || object.sticky)) {
    // Frozen, it could not even be used in `replace`, which puts its position back.
    const { lastIndex } = preventExtensions(object);
    return () => object.lastIndex !== lastIndex;
  }
  if (ArrayBuffer.isView(object)) preventExtensions(object);
  else freeze(object);
  if (object instanceof ArrayBuffer) {
    const [now, bytes] = [new RawBytes(object), new RawBytes(new RawBytes(object))];
    return () => now.some((byte, index) => byte !== bytes[index]);
  }
  if (!(object instanceof URL || object instanceof URLSearchParams)) return undefined;
  const { toString } = prototypeOf(object) as object;
  const text = toString.call(object);
  return () => toString.call(object) !== text;
}

/** Whether `lock` can stand between evaluated code and all that others may do to a function. */
export function canSeal(fn: object): boolean {
  if (!isBuiltIn(prototypeOf(fn))) return false;
  return isExtensible(fn) || (isFrozen(fn) && !descriptorOf(fn, 'prototype'));
}

const readsProperty = (): never => touch('readsFunctionProperty');

/** Stands for the `prototype` of a shared function, to which anyone can add. */
const UNKNOWN_PROTOTYPE = new Proxy(
  {},
  Object.fromEntries(Object.getOwnPropertyNames(Reflect).map((trap) => [trap, readsProperty])),
);

/** The runtime's own marks are on functions that it made, and never on one that was evaluated here. */
const isOurs = (key: string | symbol): boolean =>
  typeof key === 'symbol' && Symbol.keyFor(key)?.startsWith('stringified') === true;

const standIns = new Map<object, object>();

/** Inherits from `prototype`, and ends the evaluation when it is asked for anything else. */
function standInFor(prototype: object): object {
  const check = (key: string | symbol): void => {
    const isStandard = key in prototype && key !== '__proto__' && key !== Symbol.hasInstance;
    if (!isStandard && !isOurs(key)) touch('readsFunctionProperty', String(key));
  };
  const traps: ProxyHandler<object> = {
    get: (target, key, self) => (check(key), Reflect.get(target, key, self)),
    has: (target, key) => (check(key), key in target),
  };
  if (!standIns.has(prototype)) standIns.set(prototype, new Proxy(freeze(Object.create(prototype)), traps));
  return standIns.get(prototype)!;
}

/** Anyone who has a function can give it properties, so looking for one that it lacks here ends the evaluation. */
function sealFunction(fn: object): void {
  const prototype = prototypeOf(fn) as object;
  // A generator's is the prototype of what it returns.
  if (prototype === Function.prototype && descriptorOf(fn, 'prototype')?.writable) {
    defineProperty(fn, 'prototype', { value: UNKNOWN_PROTOTYPE });
  }
  for (const key of ['name', 'length']) {
    const property = descriptorOf(fn, key);
    if (!property?.configurable || !('value' in property)) continue;
    defineProperty(fn, key, { get: () => (trace.inspected.add(fn), property.value) });
  }
  defineProperty(fn, TRIPWIRE, { get: readsProperty, enumerable: true });
  setPrototypeOf(fn, standInFor(prototype));
}
