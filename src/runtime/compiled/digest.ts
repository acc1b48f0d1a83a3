// A fingerprint of an object's contents, to tell whether it is still as it was loaded.

/** Folds a list of primitives into a number that another list is unlikely to give. */
export function digestOf(primitives: unknown[]): number {
  const text = primitives.map(String).join('\0');
  let digest = 0;
  for (let i = 0; i < text.length; i++) digest = (Math.imul(digest, 31) + text.charCodeAt(i)) | 0;
  return digest;
}

/** The keys and primitives that a value holds, in order. No getter runs. */
export function primitivesOf(root: object): unknown[] {
  const primitives: unknown[] = [];
  const objects = new Set([root]);
  const add = (value: unknown): void => {
    if (typeof value === 'object' && value !== null) objects.add(value);
    else if (typeof value !== 'function' && typeof value !== 'symbol' && typeof value !== 'bigint')
      primitives.push(value);
  };
  for (const object of objects) {
    if (object instanceof Map) [...object].flat().forEach(add);
    else if (object instanceof Set) [...object].forEach(add);
    else if (Array.isArray(object) || Object.prototype.toString.call(object) === '[object Object]') {
      for (const [key, property] of Object.entries(Object.getOwnPropertyDescriptors(object))) {
        if (Object.hasOwn(property, 'value')) [key, property.value].forEach(add);
      }
    }
  }
  return primitives;
}
