// Keeps track of which variables hold each object, so that a write to an object is known as a change to each of them.
import type { Path } from '../../analysis/paths.ts';
import { descriptorOf, prototypeOf, ownKeys } from '../realm/originals.ts';
import { isBuiltIn } from '../realm/shared.ts';
import { isObject } from '../realm/values.ts';
import { touch } from '../realm/verdict.ts';
import type { ObservedChange } from './protocol.ts';

/** A top-level variable, or the variables that one step's functions keep. */
export class Root {
  readonly change: (path: Path) => ObservedChange;

  constructor(change: Root['change']) {
    this.change = change;
  }
}

/** How a holder has an object: under a key, under any (`null`), or in a way that bears on all of it. */
const WHOLE = false;
type Link = string | null | typeof WHOLE;

/** What an object holds in no property: a proxy's target, a bound function's arguments, a URL's parameters. */
export const hiddenParts = new WeakMap<object, unknown[]>();
/** To look into one would run its traps. */
export const proxies = new WeakSet<object>();

const MAX_PATH = 8;
const MAX_PATHS = 32;

export class Tracer {
  step = 0;
  /** The objects that outlived a step. Any other is the running step's own, and writes to it change nothing. */
  readonly #known = new Map<object, { born: number; holders: Map<object, Link> }>();
  readonly #closures = new Map<number, Root>();
  /** A RegExp moves its position with no write that could be seen. */
  readonly #positions = new Map<RegExp, number>();
  #written = new Map<object, Set<string | null>>();
  onlyFills = true;
  /** Whether the packages read the clock as they loaded. */
  hasLentClock = false;

  bornOf(object: object): number | undefined {
    return this.#known.get(object)?.born;
  }

  get written(): ReadonlyMap<object, ReadonlySet<string | null>> {
    return this.#written;
  }

  /** `object[key] = …`. A fill gives a value to a place that had none. */
  write<Target>(object: Target, key: string | null = null, isFill = false): Target {
    if (!this.#known.has(object as object)) return isBuiltIn(object) ? touch('changesBuiltIn') : object;
    this.record(object as object, key, isFill);
    if (ArrayBuffer.isView(object)) this.record(object.buffer, null, isFill);
    for (const part of proxies.has(object as object) ? (hiddenParts.get(object as object) ?? []).slice(0, 1) : [])
      this.write(part, key);
    return object;
  }

  /** An assignment to a variable of a function that was called in step `born`. */
  assign<Value>(born: number, isPrivate: boolean, isFill: boolean, value: Value): Value {
    if (born < this.step) this.record(this.#closure(born, isPrivate), null, isFill);
    return value;
  }

  /** A read of such a variable. It is the first sight of an object that only a closure holds. */
  kept<Value>(born: number, isPrivate: boolean, value: Value): Value {
    if (born < this.step && isObject(value)) this.hold(this.#closure(born, isPrivate), WHOLE, value, born);
    return value;
  }

  /** The same for a private field, or a WeakMap's value. */
  field<Value>(holder: object, value: Value): Value {
    const born = this.#known.get(holder)?.born;
    if (born !== undefined) this.hold(holder, WHOLE, value, born);
    return value;
  }

  record(target: object, key: string | null, isFill: boolean): void {
    const keys = this.#written.get(target);
    if (keys) keys.add(key);
    else this.#written.set(target, new Set([key]));
    this.onlyFills &&= isFill;
  }

  /** Records that `holder` has `value`, and so all that `value` holds. */
  hold(holder: object, link: Link, value: unknown, born = this.step): void {
    const waiting: [object, Link, unknown][] = [[holder, link, value]];
    for (const [parent, how, each] of waiting) {
      if (!isObject(each) || isBuiltIn(each)) continue;
      const known = this.#known.get(each);
      const before = known?.holders.get(parent);
      if (known)
        known.holders.set(
          parent,
          before === undefined || before === how ? how : before === WHOLE || how === WHOLE ? WHOLE : null,
        );
      else {
        this.#known.set(each, { born, holders: new Map([[parent, how]]) });
        if (!proxies.has(each) && isA(each, RegExp) && (each.global || each.sticky))
          this.#positions.set(each, each.lastIndex);
        for (const [key, part] of linksOf(each)) waiting.push([each, key, part]);
      }
    }
  }

  /** Adds the writes that no hook reports. */
  notePositions(): void {
    for (const [pattern, position] of this.#positions) {
      if (pattern.lastIndex === position) continue;
      this.record(pattern, null, false);
      this.#positions.set(pattern, pattern.lastIndex);
    }
  }

  /** What the writes so far have changed, as each variable sees it. */
  changes(): ObservedChange[] {
    const changes: ObservedChange[] = [];
    const seen = new Map<object, Set<string>>();
    const waiting = [...this.#written].flatMap(([target, keys]) =>
      Array.from(keys, (key): [object, Path] => [target, target instanceof Root ? [] : [key]]),
    );
    for (const [target, given] of waiting) {
      const paths = seen.get(target) ?? new Set<string>();
      // Objects that hold each other have no end of paths.
      const path = paths.size < MAX_PATHS ? given.slice(0, MAX_PATH) : [];
      const id = JSON.stringify(path);
      if (paths.has(id) || paths.has('[]')) continue;
      seen.set(target, paths.add(id));
      const holders = this.#known.get(target)?.holders;
      if (!holders) changes.push((target as Root).change(path));
      for (const [holder, link] of holders ?? []) {
        waiting.push([holder, link === WHOLE ? [] : this.#known.has(holder) ? [link, ...path] : path]);
      }
    }
    return changes;
  }

  /** Takes in what the step has put into older objects, and starts the next. */
  next(): void {
    for (const [object, keys] of this.#written) {
      const links = this.#known.has(object) ? linksOf(object, keys.has(null) ? undefined : (keys as Set<string>)) : [];
      for (const [link, value] of links) this.hold(object, link, value);
    }
    this.#written = new Map();
    this.onlyFills = true;
    this.step++;
  }

  #closure(step: number, isPrivate: boolean): Root {
    const key = 2 * step + Number(isPrivate);
    if (!this.#closures.has(key)) this.#closures.set(key, new Root(() => ({ step, isPrivate })));
    return this.#closures.get(key)!;
  }
}

/** `instanceof` also holds for a subclass's prototype, which has none of the built-in's contents. */
export function isA<Type extends object>(
  object: object,
  type: { new (...args: never[]): Type; prototype: object },
): object is Type {
  if (!(object instanceof type)) return false;
  const [getter] = ['size', 'source', 'href'].flatMap((key) => descriptorOf(type.prototype, key)?.get ?? []);
  try {
    return (getter.call(object), true);
  } catch {
    return false;
  }
}

/** The objects that an object holds directly, or under `keys`. No getter runs. */
export function linksOf(object: object, keys?: Iterable<string>): [Link, unknown][] {
  const links = (hiddenParts.get(object) ?? []).map((part): [Link, unknown] => [WHOLE, part]);
  if (proxies.has(object)) return links;
  if (ArrayBuffer.isView(object)) return [[WHOLE, object.buffer]];
  links.push([WHOLE, prototypeOf(object)]);
  for (const key of keys ?? ownKeys(object)) {
    // Asking for an error's stack would write it.
    const property = key === 'stack' && object instanceof Error ? undefined : descriptorOf(object, key);
    // A prototype leads back to its function, which says nothing new.
    if (!property || (key === 'constructor' && !property.enumerable)) continue;
    const link = typeof key === 'string' ? key : null;
    for (const part of [property.value, property.get, property.set]) if (isObject(part)) links.push([link, part]);
  }
  if (isA(object, Map)) Map.prototype.forEach.call(object, (value, key) => links.push([null, key], [null, value]));
  else if (isA(object, Set)) Set.prototype.forEach.call(object, (value) => links.push([null, value]));
  else if (isA(object, URL)) links.push([WHOLE, object.searchParams]);
  return links;
}
