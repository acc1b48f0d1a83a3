import type { Failure } from '../protocol.ts';
import { defineProperty, descriptorOf, ownKeys } from './originals.ts';
import { fail, touch } from './verdict.ts';

/** Takes the place of a property's value that is not static. */
export class Spoilt {
  readonly failure: Failure;
  constructor(failure: Failure) {
    this.failure = failure;
  }
}

const getters = new WeakSet<object>();

export const isSpoiltGetter = (fn: object): boolean => getters.has(fn);

/** Turns each spoilt property of a new object into a getter that ends the evaluation. */
export function settle(object: object): object {
  for (const key of ownKeys(object)) {
    const value: unknown = descriptorOf(object, key)!.value;
    if (!(value instanceof Spoilt)) continue;
    const get = (): never => fail(value.failure);
    getters.add(get);
    defineProperty(object, key, { get });
  }
  return object;
}

/** For a function with no id: a spoilt property's getter says why it is spoilt. */
export function refuseFunction(fn: object): never {
  if (getters.has(fn)) (fn as () => never)();
  return touch('holdsNativeFunction');
}
