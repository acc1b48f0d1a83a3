// Writes the values that `carry: 'all'` reads when a site runs.
import { pathStep, SerializeError } from '../error.ts';
import { sourceOf } from '../function-text/source.ts';
import { HANDLED_OBJECT } from '../handler/handled-object.ts';
import type { Linker } from '../linker.ts';
import { writeExpression } from '../serialize/serialize.ts';
import { nameOf } from './handler-names.ts';

/** As a path's last key: the value is only tested, so one that tests the same stands in for it. */
export const PRESENCE = '\0';

/** The members of one value that ship: finished text, or a stand-in object with more members. */
export type Members = string | StandIn | Map<string, Members>;

interface StandIn {
  tested: string;
}

/** Reads the member at `path` of `root`, and adds it to what ships under `target`. */
export function addValue(
  all: Map<string, Members>,
  target: string,
  path: string[],
  root: unknown,
  linker: Linker,
): void {
  if (typeof root === 'object' && root !== null && HANDLED_OBJECT in root) return insert(all, [target], nameOf(root));
  const values = followPath(root, path);
  let value = values.pop();
  if (path[values.length] === PRESENCE) return insert(all, [target, ...path.slice(0, -1)], standInFor(value));
  if (values.length > 0 && typeof value === 'function' && /\bthis\b/.test(sourceOf(value, linker)))
    value = values.pop();
  const followed = path.slice(0, values.length);
  if (followed.length < path.length && isClassMethod(value, path[followed.length])) {
    const place = `.${target}${path
      .slice(0, followed.length + 1)
      .map(pathStep)
      .join('')}`;
    throw new SerializeError("Cannot carry a method of the program's own class", place);
  }
  insert(all, [target, ...followed], writeExpression(value, linker));
}

export function writeMembers(members: Members): string {
  if (typeof members === 'string') return members;
  if (!(members instanceof Map)) return members.tested;
  const writeKey = (key: string): string => (key === '__proto__' ? '["__proto__"]' : writeExpression(key));
  return `{${Array.from(members, ([key, inner]) => `${writeKey(key)}:${writeMembers(inner)}`).join(',')}}`;
}

/**
 * Follows a path for as long as a stand-in object with just those keys would read the same. It stops before an
 * inherited method, which needs its whole receiver. Returns each value on the way.
 */
function followPath(root: unknown, path: string[]): unknown[] {
  const values = [root];
  for (const key of path) {
    const holder = values[values.length - 1];
    if (key === PRESENCE || !holder || typeof holder === 'function') break;
    const value = (holder as Record<string, unknown>)[key];
    if (typeof value === 'function' && !Object.hasOwn(holder, key)) break;
    values.push(value);
  }
  return values;
}

function standInFor(value: unknown): StandIn {
  const truthy = {
    string: '"*"',
    number: '1',
    bigint: 'BigInt(1)',
    symbol: 'Symbol()',
    function: '()=>{}',
    object: '{}',
  };
  return { tested: (value ? truthy[typeof value as keyof typeof truthy] : undefined) ?? writeExpression(value) };
}

/** An instance is written as plain data, so the page would not have the method. */
function isClassMethod(holder: unknown, key: string): boolean {
  const tag = Object.prototype.toString.call(holder);
  return tag === '[object Object]' && !Object.hasOwn(holder as object, key) && !(key in Object.prototype);
}

/** A whole value already holds its members, and any value will do for a test. */
function insert(members: Map<string, Members>, [key, ...rest]: string[], value: string | StandIn): void {
  const known = members.get(key);
  if (typeof known === 'string') return;
  if (rest.length === 0) return void members.set(key, typeof value === 'string' ? value : (known ?? value));
  const inner = known instanceof Map ? known : new Map<string, Members>();
  members.set(key, inner);
  insert(inner, rest, value);
}
