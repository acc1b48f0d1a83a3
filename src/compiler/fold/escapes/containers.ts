// Where a followed value sits inside the arrays and objects that are made around it.
import type { Path } from '../../evaluate/protocol.ts';

/** A new container around a value: a list, an object that has it under `key`, or a shallow copy of it. */
export type Wrapper = { kind: 'list' } | { kind: 'object'; key: string | null } | { kind: 'copy' };

/** How an expression holds part of the variable being followed: the part at `path`, inside `wrappers`. */
export interface Held {
  path: Path;
  /** Outermost first. */
  wrappers: Wrapper[];
}

export const LIST: Wrapper = { kind: 'list' };

export function wrap(held: Held, wrapper: Wrapper): Held {
  return { path: held.path, wrappers: [wrapper, ...held.wrappers] };
}

/** What reading a key gives; nothing where the result cannot be part of the variable. */
export function member(held: Held, key: string | null): Held | undefined {
  const [outer, ...wrappers] = held.wrappers;
  if (!outer) return { path: [...held.path, key], wrappers };
  const inner = { path: held.path, wrappers };
  if (outer.kind === 'copy') return member(inner, key);
  if (outer.kind === 'list') return key === 'length' ? undefined : inner;
  return key === null || outer.key === null || outer.key === key ? inner : undefined;
}

export function item(held: Held): Held {
  return member(held, null)!;
}

/** The part of the variable that whoever gets hold of the expression can reach. */
export function reachable({ path, wrappers }: Held): Path {
  return wrappers.at(-1)?.kind === 'copy' ? [...path, null] : path;
}
