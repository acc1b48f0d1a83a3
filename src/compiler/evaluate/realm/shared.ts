// The objects that evaluated code does not own: built-ins, and locked declarations.

/** What an object was like before the realm locked it. */
export interface Unlocked {
  isFrozen: boolean;
  isMutable: boolean;
  /** The objects that it holds directly, built-ins aside. */
  children: object[];
  /** The properties that were already read-only or fixed. */
  restricted?: Map<PropertyKey, PropertyDescriptor>;
  /** For a function. */
  prototype?: object;
}

/** The built-ins, which are frozen here and not in the real program. */
export const builtIns = new WeakSet<object>();

/** The objects that declarations hold. They are locked here, so that no evaluated code can change them unseen. */
export const locked = new WeakMap<object, Unlocked>();

export const isBuiltIn = (value: unknown): boolean => builtIns.has(value as object);
export const unlocked = (value: unknown): Unlocked | undefined => locked.get(value as object);
