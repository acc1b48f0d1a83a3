/** The members of `object` without any that it inherits, so that a polluted `Object.prototype` adds none. */
export function ownMembers<T extends object>(object: T | undefined): Partial<T> {
  return Object.assign(Object.create(null), object);
}
