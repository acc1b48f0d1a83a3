// Marks the functions that another module made. That module is not compiled, so they are told by where they are held.
import { keyOf, setKey } from './function-keys.ts';

/** `null` is each member or item. */
type Path = (string | null)[];

export interface Place {
  key: string;
  path: Path;
  part?: 'get' | 'set';
  /** The name that the function has if it is the one that was written there. */
  name?: string;
  /** Members on the way that tell it from others at its path: how many keys lead to their object, their key and value. */
  beside?: [depth: number, key: string, value: unknown][];
  /** Whether the builder takes the way to this function, given its arguments. */
  when?: (...args: unknown[]) => unknown;
  /** Whether a function among the builder's arguments may have taken its place. */
  mayBeGiven?: 1;
  /** Whether the value is a module's namespace, whose members a bundler may have made getters. */
  isExport?: 1;
  /** Whether the value is a promise of what the path starts at. */
  isAwaited?: 1;
}

/** Marks the functions in an imported value, and returns it. No getter of the program runs. */
export function markIn<Value>(value: Value, ...places: Place[]): Value {
  return markAll(value, places, []);
}

/** A builder that marks the functions in what it returns. */
export function markResult(builder: (...args: unknown[]) => unknown, ...places: Place[]): typeof builder {
  return (...args) => {
    const taken = places.filter(({ when }) => !when || holds(when, args));
    return markAll(builder(...args), taken, args);
  };
}

function markAll<Value>(value: Value, places: Place[], args: unknown[]): Value {
  const given = places.some(({ mayBeGiven }) => mayBeGiven) ? reachableFrom(args) : undefined;
  const markFrom = (root: unknown): void => {
    for (const place of places) {
      for (const found of valuesAt(root, place)) {
        if (typeof found !== 'function' || (place.mayBeGiven && (given!.has(found) || keyOf(found)))) continue;
        if (place.name === undefined || memberOf(found, 'name') === place.name) setKey(found, place.key);
      }
    }
  };
  if (places[0]?.isAwaited && value instanceof Promise) value.then(markFrom, () => {});
  else markFrom(value);
  return value;
}

function holds(test: (...args: unknown[]) => unknown, args: unknown[]): unknown {
  try {
    return test(...args);
  } catch {
    // The builder does not come to this test, or throws as well.
    return false;
  }
}

function memberOf(holder: unknown, key: string, part: 'value' | 'get' | 'set' = 'value'): unknown {
  return Object.getOwnPropertyDescriptor(Object(holder), key)?.[part];
}

function partsOf(holder: unknown): unknown[] {
  if (holder instanceof Map || holder instanceof Set) return [...holder.values()];
  if (typeof holder !== 'object' || holder === null || ArrayBuffer.isView(holder)) return [];
  return Object.keys(holder).map((key) => memberOf(holder, key));
}

function valuesAt(root: unknown, { path, part, beside = [], isExport }: Place): unknown[] {
  return path.reduce(
    (holders, step, depth) =>
      holders
        .filter((holder) => beside.every(([at, key, value]) => at !== depth || memberOf(holder, key) === value))
        .flatMap((holder) => {
          if (step === null) return partsOf(holder);
          if (isExport && depth === 0) return [(holder as Record<string, unknown>)[step]];
          if (holder instanceof Set) return [partsOf(holder)[Number(step)]];
          return [
            holder instanceof Map
              ? holder.get(step)
              : memberOf(holder, step, depth === path.length - 1 ? part : undefined),
          ];
        }),
    [root],
  );
}

function reachableFrom(roots: unknown[]): Set<unknown> {
  const found = new Set(roots);
  for (const value of found) for (const part of partsOf(value)) if (Object(part) === part) found.add(part);
  return found;
}
