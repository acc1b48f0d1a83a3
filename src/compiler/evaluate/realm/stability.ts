import type { Failure, Path, Risk } from '../protocol.ts';
import { isBuiltIn, isExtensible } from './lockdown.ts';
import { functionIdOf, isMutable, isObject, isPlain, partsOf, reachableFrom } from './values.ts';
import { fail, touch } from './verdict.ts';

/** The objects that may not be as evaluated when the site runs, each with the reason. */
export type Unstable = Map<object, Failure>;

/** What an expression that follows `path` from `root` could hold. */
function valuesAt(root: unknown, path: Path): object[] {
  let values = [root].filter(isObject);
  for (const key of path) values = [...new Set(values.flatMap((value) => step(value, key)))].filter(isObject);
  return values.filter((value) => !isBuiltIn(value));
}

function step(value: object, key: string | null): unknown[] {
  // A function's properties are not followed one by one: see `endanger`.
  if (typeof value === 'function') return key === 'name' || key === 'length' ? [] : [value];
  if (key === null) {
    // Iterating a Map gives pairs, and a view's or URL's parts share its state.
    const extra = value instanceof Map ? [...value] : isPlain(value) || value instanceof Set ? [] : [value];
    return [...partsOf(value), ...(ArrayBuffer.isView(value) ? [] : extra)];
  }
  const property = Object.getOwnPropertyDescriptor(value, key);
  if (property) return [property.value];
  return key === 'buffer' || key === 'searchParams' ? [value] : [];
}

function isHarmless({ kind, method }: Risk, value: object): boolean {
  if (value instanceof RegExp) {
    return (kind === 'pattern' || method === 'test' || method === 'exec') && !value.global && !value.sticky;
  }
  if (kind !== 'call') return false;
  // What the program's own method does to its object is among that function's own risks.
  if (typeof method !== 'string') return isPlain(value) && !Array.isArray(value);
  const own: unknown = Object.getOwnPropertyDescriptor(value, method)?.value;
  return typeof own === 'function' && functionIdOf(own) !== undefined;
}

/** Records what `risk` puts in doubt, given the value that it is about. */
export function endanger(unstable: Unstable, root: unknown, risk: Risk): void {
  const targets = valuesAt(root, risk.path).filter((value) => !isHarmless(risk, value));
  const isWritten = (object: object): boolean => risk.kind === 'write' && targets.includes(object);
  for (const object of reachableFrom(targets)) {
    const isAtRisk = isMutable(object) || (typeof object === 'function' && isWritten(object));
    if (isAtRisk && !unstable.has(object)) unstable.set(object, { kind: 'stopped', reason: risk.reason });
  }
}

/** Anyone who has a function can give it properties, so reading one that it lacks here ends the evaluation. */
export function sealFunction(fn: object): void {
  const prototype = Object.getPrototypeOf(fn) as object;
  if (!isBuiltIn(prototype) || !isExtensible(fn)) return;
  const check = (key: string | symbol): void => {
    if (typeof key === 'string' && !(key in prototype)) touch('readsFunctionProperty', key);
  };
  const traps: ProxyHandler<object> = {
    get: (target, key, self) => (check(key), Reflect.get(target, key, self)),
    has: (target, key) => (check(key), key in target),
  };
  Object.setPrototypeOf(fn, new Proxy(Object.create(prototype), traps));
}

/** Ends the evaluation if reading `path` from `root` passes through, or gives access to, anything unstable. */
export function checkRead(unstable: Unstable, root: unknown, path: string[]): void {
  const check = (object: object): void => void (unstable.has(object) && fail(unstable.get(object)!));
  let value = root;
  for (const key of path) {
    if (!isObject(value) || isBuiltIn(value)) return;
    check(value);
    const property = Object.getOwnPropertyDescriptor(value, key);
    if (property ? !('value' in property) : key in value) break;
    value = property?.value;
  }
  if (unstable.size > 0) reachableFrom([value]).forEach(check);
}
