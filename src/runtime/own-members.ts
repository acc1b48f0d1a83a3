// An object without a prototype is a hash table to the engine, and slow to fill and read. One that inherits nothing is not.
const NOTHING = /* @__PURE__ */ Object.create(null);

/** The members of `object` without any that it inherits, so that a polluted `Object.prototype` adds none. */
export function ownMembers<T extends object>(object: T | undefined): Partial<T> {
  return Object.assign(Object.create(NOTHING), object);
}
