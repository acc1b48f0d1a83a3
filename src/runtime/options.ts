/** Reads an option that was set on the object itself, so that a polluted `Object.prototype` sets none. */
export function ownOption<T extends object, K extends keyof T>(options: T | undefined, key: K): T[K] | undefined {
  return options && Object.hasOwn(options, key) ? options[key] : undefined;
}
