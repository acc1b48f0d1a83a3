/** Remembers a function's result for as long as its key, the last argument, lives. */
export function memo<Args extends [...unknown[], object], Result>(
  compute: (...args: Args) => Result,
): (...args: Args) => Result {
  const results = new WeakMap<object, Result>();
  return (...args) => {
    const key = args[args.length - 1] as object;
    if (!results.has(key)) results.set(key, compute(...args));
    return results.get(key)!;
  };
}

/** The entry for `key`, made on first use. */
export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  if (!map.has(key)) map.set(key, create());
  return map.get(key)!;
}
