// Each function's key in a plan is kept out of sight, so that the function stays as it was written. A request makes new
// functions, and a private field on one costs a fraction of an entry in a WeakMap.

/** The class that extends this one puts its fields on the given object. */
class Borrowed {
  constructor(object: object) {
    return object;
  }
}

class Keyed extends Borrowed {
  #key = '';

  static read(fn: object): string | undefined {
    return #key in fn ? fn.#key : undefined;
  }

  /** Fails for a function that takes no new members, which an engine may refuse a private field too. */
  static write(fn: object, key: string): boolean {
    const keyed = #key in fn ? fn : Object.isExtensible(fn) && new Keyed(fn);
    if (keyed) keyed.#key = key;
    return keyed !== false;
  }
}

const keysOfFrozen = /* @__PURE__ */ new WeakMap<object, string>();

export function keyOf(fn: object): string | undefined {
  return Keyed.read(fn) ?? keysOfFrozen.get(fn);
}

export function setKey(fn: object, key: string): void {
  if (!Keyed.write(fn, key)) keysOfFrozen.set(fn, key);
}
