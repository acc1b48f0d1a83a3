// A read brings others about: those that a method or a getter makes through `this`.
import type { Origin } from '../../analysis/origins/origin.ts';
import { Origins } from '../../analysis/origins/origins.ts';
import { CALLED, keysOf, readsOfThis, type Read } from '../../analysis/paths.ts';
import { isClass, type Identifier } from '../../parse/ast.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import type { Observation } from './observation.ts';

const MAX_KEYS = 16;

/** What the source shows a declaration to hold. */
export function originsOf(origins: Origins, { module, variable }: Declaration): Origin[] {
  return origins.of({ module, node: variable.identifiers[0] as Identifier });
}

/** A read with all that it brings about. Where a member's code cannot be seen, that is the whole of its holder. */
export function expand(program: Program, observation: Observation, declaration: Declaration, read: Read): Read[] {
  if (declaration.fn && isClass(declaration.fn)) return [[]];
  if (keysOf(read).length === 0 || declaration.imported || declaration.literal) return [read];
  const origins = new Origins(program.resolve);
  const reads = new Map([[JSON.stringify(read), read]]);
  const add = (holder: string[], inner: Read[]): void => {
    for (const each of inner) reads.set(JSON.stringify([...holder, ...each]), [...holder, ...each].slice(0, MAX_KEYS));
  };
  for (const each of reads.values()) {
    const keys = keysOf(each);
    const isObserved = (depth: number): boolean =>
      observation.slotOf(declaration, keys.slice(0, depth + 1)) !== undefined;
    if (each.at(-1) !== CALLED && isObserved(keys.length)) continue;
    let holders = originsOf(origins, declaration);
    for (const [depth, key] of keys.entries()) {
      const path = keys.slice(0, depth);
      const members = holders.flatMap((holder) => origins.members(holder, key));
      const isMethod = depth === keys.length - 1 && each.at(-1) === CALLED;
      const functions = members.filter(({ kind, part }) => kind === 'function' && (isMethod || part));
      for (const fn of functions) add(path, readsOfThis(fn));
      const held = observation.slotOf(declaration, [...path, key])?.value;
      const observed = typeof held === 'number' ? observation.functionOf(observation.objects[held]) : undefined;
      if (isMethod && observed) add(path, readsOfThis(observed));
      // A function's own member that is not seen is no method of the function.
      const isUnseen = isMethod
        ? !observed && (functions.length === 0 || members.some(({ kind }) => /^(package|argument|unknown)$/.test(kind)))
        : !isObserved(depth) && !isPlainlyAbsent(observation, declaration, path) && holders.some(isOpaque);
      if (isUnseen) add(path, [[]]);
      holders = origins.at(holders, [key]);
    }
  }
  return [...reads.values()];
}

/** Whether reading a member of it may run code that cannot be seen. */
const isOpaque = ({ kind, members }: Origin): boolean => kind !== 'primitive' && kind !== 'global' && !members;

function isPlainlyAbsent(observation: Observation, declaration: Declaration, holder: string[]): boolean {
  const value = observation.slotOf(declaration, holder)?.value;
  return (
    typeof value === 'string' || (typeof value === 'number' && /^(object|array)$/.test(observation.objects[value].kind))
  );
}
