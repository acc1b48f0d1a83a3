// Two small helpers for caching.
/** Remembers a function's result for as long as its key, the last argument, lives. */
export function memo<Args extends [...unknown[], object], Result>(
  compute: (...args: Args) => Result,
): (...args: Args) => Result {
  // Kept on the key. In a WeakMap, a result that points back at its key would outlast every minor collection.
  const slot = Symbol();
  return (...args) => {
    const key = args[args.length - 1] as Record<symbol, Result>;
    return slot in key ? key[slot] : (key[slot] = compute(...args));
  };
}

/** The entry for `key`, made on first use. */
export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  let value = map.get(key);
  if (value === undefined && !map.has(key)) map.set(key, (value = create()));
  return value!;
}
