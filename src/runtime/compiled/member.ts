/** As a path's last key: only whether there is an object matters, so an empty one stands in for it. */
export const PRESENCE = '\0';

/**
 * Follows a path for as long as a stand-in object with just those keys would read the same. It stops before an
 * inherited method, which needs its whole receiver. Returns each value on the way.
 */
export function followPath(root: unknown, path: string[]): unknown[] {
  const values = [root];
  for (const key of path) {
    const holder = values[values.length - 1];
    if (holder === undefined || holder === null || typeof holder === 'function') break;
    if (key === PRESENCE && typeof holder !== 'object') break;
    const value = (holder as Record<string, unknown>)[key];
    if (typeof value === 'function' && !Object.hasOwn(holder, key)) break;
    values.push(value);
  }
  return values;
}
