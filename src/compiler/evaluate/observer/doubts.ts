// What a step that could not be evaluated would have changed. No later step may build on it.
import type { Path } from '../../analysis/paths.ts';
import { descriptorOf } from '../realm/originals.ts';
import { isBuiltIn } from '../realm/shared.ts';
import { isObject } from '../realm/values.ts';
import type { Cause } from './protocol.ts';
import { linksOf, proxies } from './tracer.ts';

/** By key, with `null` for all of an object. */
type Doubted = Map<string | null, Cause>;

export const memberOf = (object: object, key: string): PropertyDescriptor | undefined =>
  proxies.has(object) ? undefined : descriptorOf(object, key);

export class Doubts {
  readonly #objects = new Map<object, Doubted>();
  /** Objects that hold nothing in doubt, at any depth. */
  #cleared = new Set<object>();

  of(object: object): Doubted | undefined {
    return this.#objects.get(object);
  }

  add(object: object, key: string | null, cause: Cause): void {
    const doubted = this.#objects.get(object) ?? new Map();
    // An item bears on the length of its list.
    this.#objects.set(object, doubted.set(Array.isArray(object) ? null : key, cause));
    this.#cleared = new Set();
  }

  /** Why what is at `path` in `root` is in doubt, if it is. */
  at(root: unknown, path: string[]): Cause | undefined {
    if (this.#objects.size === 0) return undefined;
    let value = root;
    for (const key of path) {
      if (!isObject(value)) return undefined;
      const doubted = this.#objects.get(value);
      const cause = doubted?.get(null) ?? doubted?.get(key);
      const property = memberOf(value, key);
      if (cause) return cause;
      if (!property || !('value' in property)) break;
      value = property.value;
    }
    const found = new Set(isObject(value) && !this.#cleared.has(value) ? [value] : []);
    for (const object of found) {
      const [cause] = this.#objects.get(object)?.values() ?? [];
      if (cause) return cause;
      if (isBuiltIn(object)) continue;
      for (const [, part] of linksOf(object)) if (isObject(part) && !this.#cleared.has(part)) found.add(part);
    }
    for (const object of found) this.#cleared.add(object);
    return undefined;
  }
}

/** The objects and keys that a write at `path` in `root` may hit. A path that cannot be followed ends where it is. */
export function placesAt(root: unknown, path: Path): [object, string | null][] {
  if (!isObject(root) || isBuiltIn(root)) return [];
  const [key = null, ...rest] = path;
  if (rest.length === 0) return [[root, key]];
  if (key === null) return linksOf(root).flatMap(([link, part]) => (link === false ? [] : placesAt(part, rest)));
  const property = memberOf(root, key);
  return property && 'value' in property ? placesAt(property.value, rest) : [[root, property ? null : key]];
}
