// Decides whether what a fold read could be changed by the rest of the program.
import { METHOD_FLOWS } from '../../analysis/built-ins.ts';
import type { Failure, Path, Risk } from '../protocol.ts';
import { descriptorOf, prototypeOf } from './originals.ts';
import { isBuiltIn } from './shared.ts';
import { childrenOf, functionIdOf, isMutable, isObject, isPlain, reachableFrom } from './values.ts';
import { fail, touch, trace } from './verdict.ts';

/** What an expression that follows `path` from `root` could hold. */
function valuesAt(root: unknown, path: Path): object[] {
  let values = [root].filter(isObject);
  for (const key of path) values = [...new Set(values.flatMap((value) => step(value, key)))].filter(isObject);
  return values.filter((value) => !isBuiltIn(value));
}

function step(value: object, key: string | null): unknown[] {
  if (isBuiltIn(value)) return [];
  // A function's properties are not followed one by one: see `endanger`.
  if (typeof value === 'function') return key === 'name' || key === 'length' ? [] : [value];
  if (key === null) {
    // Iterating a Map gives pairs, and a view's or URL's parts share its state.
    const extra = value instanceof Map ? [...value] : isPlain(value) || value instanceof Set ? [] : [value];
    return [...childrenOf(value), ...(ArrayBuffer.isView(value) ? [] : extra)];
  }
  const property = descriptorOf(value, key);
  if (property) return [property.value];
  return key === 'buffer' || key === 'searchParams' ? [value] : [];
}

/** What a function of the program's does to its object is among that function's own risks. Of any other, nothing is known. */
export function isAccountedFor({ value }: PropertyDescriptor): boolean {
  return typeof value === 'function' && functionIdOf(value) !== undefined;
}

function isHarmless({ kind, method }: Risk, value: object): boolean {
  const keepsPosition = value instanceof RegExp && (value.global || value.sticky);
  // Only such a RegExp is written to without the evaluation ending: see `lock`.
  if (kind === 'freeze') return !keepsPosition;
  if (kind === 'pattern') return value instanceof RegExp && !keepsPosition;
  if (kind !== 'call' || typeof method !== 'string') return false;
  const own = descriptorOf(value, method);
  if (own) return isAccountedFor(own);
  if (value instanceof RegExp && (method === 'test' || method === 'exec')) return !keepsPosition;
  const flow = METHOD_FLOWS.get(method);
  return (
    flow !== undefined &&
    !flow.mutates &&
    (isPlain(value) || isBuiltIn(prototypeOf(value)) || typeof value === 'function')
  );
}

/** The objects that may not be as evaluated when the site runs, each with the reason. */
export class Doubts {
  readonly #reasons = new Map<object, Failure>();
  /** Objects below which all that is mutable is in doubt already. */
  readonly #exposed = new Set<object>();
  readonly #cleared = new Set<object>();

  add(object: object, failure: Failure): void {
    if (!this.#reasons.has(object)) this.#reasons.set(object, failure);
  }

  /** Records that unknown code gets hold of `objects`. */
  expose(objects: object[], failure: Failure): void {
    for (const object of reachableFrom(objects, (known) => this.#exposed.has(known))) {
      this.#exposed.add(object);
      if (isMutable(object) || trace.inspected.has(object)) this.add(object, failure);
    }
  }

  /** Records what `risk` puts in doubt, given the value that it is about. */
  endanger(root: unknown, risk: Risk): void {
    const failure: Failure = { kind: 'stopped', reason: risk.reason };
    const targets = valuesAt(root, risk.path).filter((value) => !isHarmless(risk, value));
    for (const target of targets) if (risk.kind === 'write' && typeof target === 'function') this.add(target, failure);
    this.expose(targets, failure);
  }

  /** Ends the evaluation if reading `path` from `root` passes through, or gives access to, anything in doubt. */
  checkRead(root: unknown, path: string[]): void {
    if (this.#reasons.size === 0) return;
    const check = (object: object): void => void (this.#reasons.has(object) && fail(this.#reasons.get(object)!));
    let value = root;
    for (const key of path) {
      if (!isObject(value) || isBuiltIn(value)) return;
      check(value);
      const property = descriptorOf(value, key);
      if (!property && typeof value === 'function') break;
      if (property ? !('value' in property) : key in value) break;
      // The stand-in for a function's prototype cannot be looked into.
      if (typeof value === 'function' && key === 'prototype') touch('readsFunctionProperty', key);
      value = property?.value;
    }
    for (const object of reachableFrom([value], (known) => this.#cleared.has(known))) {
      check(object);
      this.#cleared.add(object);
    }
  }
}
