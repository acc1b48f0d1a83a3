// Stands in for values that are not static, so that only their use ends a fold.
import type { Failure } from '../protocol.ts';
import { defineProperty, descriptorOf, ownKeys } from './originals.ts';
import { fail, touch } from './verdict.ts';

/** Takes the place of a property's value that is not static. */
export class Poison {
  readonly failure: Failure;
  constructor(failure: Failure) {
    this.failure = failure;
  }
}

const getters = new WeakMap<object, Failure>();

export const failureBehind = (getter: object): Failure | undefined => getters.get(getter);
export const isPoisonGetter = (fn: object): boolean => getters.has(fn);

/** Turns each poisoned property of a new object into a getter that ends the evaluation. */
export function trapPoison(object: object): object {
  for (const key of ownKeys(object)) {
    const value: unknown = descriptorOf(object, key)!.value;
    if (!(value instanceof Poison)) continue;
    const get = (): never => fail(value.failure);
    getters.set(get, value.failure);
    defineProperty(object, key, { get });
  }
  return object;
}

/** For a function with no id: a poisoned property's getter says why it is poisoned. */
export function refuseFunction(fn: object): never {
  if (getters.has(fn)) (fn as () => never)();
  return touch('holdsNativeFunction');
}
