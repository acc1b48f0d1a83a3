import type { Context } from '../../context.ts';
import type { Path } from '../../evaluate/protocol.ts';
import { isCalled, isClass, isWritten, keyOf, thisUsesOf, type Node } from '../../parse/ast.ts';
import { MUTATORS } from '../../parse/built-ins.ts';
import { globalPathOf, valueOf } from '../../analysis/known-values.ts';
import type { Module } from '../../parse/module.ts';
import { memberReads, PRESENCE } from '../../analysis/read-paths.ts';
import { isDiscarded, type Code } from '../code.ts';
import type { Named } from '../names/meaning.ts';
import { traceVariable } from './trace.ts';

/** The keys that page code follows from a name. An empty one is the whole value. It may end in one of the marks below. */
export type Read = string[];

export { PRESENCE };
/** The value is called, which needs none of its properties. */
export const CALLED = '\x01';
/** The object is written to, which needs none of its members. */
export const CHANGED = '\x02';

export const isMark = (key: string | undefined): boolean => key === PRESENCE || key === CALLED || key === CHANGED;

export const keysOf = (read: Read): string[] => (isMark(read.at(-1)) ? read.slice(0, -1) : read);

/** What page code needs of the value at one use of a name, or of `this`. */
export function readsAt(module: Module, use: Node): Read[] {
  return memberReads(module, use).flatMap(({ path, end }): Read[] => {
    const { parent } = end;
    if (path.at(-1) === PRESENCE) return [path];
    if (isCalled(end)) return [[...path, CALLED]];
    if (isWritten(end) && path.length > 0) return [[...path.slice(0, -1), CHANGED], path];
    const isStoredIn =
      parent.type === 'MemberExpression' &&
      parent.object === end &&
      parent.parent.type === 'AssignmentExpression' &&
      parent.parent.left === parent &&
      parent.parent.operator === '=';
    const callee =
      parent.type === 'CallExpression' && parent.arguments[0] === end && globalPathOf(module, parent.callee);
    const isTarget = callee && (MUTATORS.test(callee) || callee === 'Object.freeze') && isDiscarded(parent);
    return [isStoredIn || isTarget ? [...path, CHANGED] : path];
  });
}

/** What a method or accessor needs of its object. */
export function readsOfThis({ module, node }: Code): Read[] {
  return thisUsesOf(node).flatMap((self) => (self.type === 'Super' ? [[]] : readsAt(module, self)));
}

/** A read, with those that it brings about: the members that a method reads through `this`, or its whole object. */
export async function expand(context: Context, named: Named, read: Read): Promise<Read[]> {
  const value = valueOf(named.variable);
  if (value && isClass(value)) return [[]];
  const reads = new Map([[JSON.stringify(read), read]]);
  const add = (holder: string[], inner: Read[]): void => {
    for (const each of inner) reads.set(JSON.stringify([...holder, ...each]), [...holder, ...each]);
  };
  for (const each of reads.values()) {
    const keys = keysOf(each);
    if (keys.length === 0 || keys.length > 16) continue;
    const { functions, accessors, isOpen } = await traceVariable(context, named, keys);
    for (const accessor of accessors) {
      // Any other is an accessor of what the value was read from.
      const isOnPath = (accessor.key ?? keys.at(-1 - accessor.rest)) === keys.at(-1 - accessor.rest);
      if (isOnPath) add(keys.slice(0, -1 - accessor.rest), readsOfThis(accessor));
    }
    if (each.at(-1) !== CALLED) continue;
    for (const fn of functions) add(keys.slice(0, -1), readsOfThis(fn));
    if ((functions.length === 0 || isOpen) && !isSpelledOut(value, keys)) add(keys.slice(0, -1), [[]]);
  }
  return [...reads.values()];
}

/** Whether an object literal has this member, which is then no built-in method that needs the whole object. */
function isSpelledOut(node: Node | undefined, [key, ...rest]: string[]): boolean {
  if (key === undefined) return true;
  if (node?.type === 'CallExpression' && node.arguments.length === 1)
    return isSpelledOut(node.arguments[0], [key, ...rest]);
  if (node?.type !== 'ObjectExpression') return false;
  return node.properties.some(
    (each) => each.type === 'Property' && keyOf(each) === key && isSpelledOut(each.value, rest),
  );
}

/** Whether a change at `path` bears on what a read gives. */
export function overlaps(path: Path, read: Read): boolean {
  // A lock matters to code that writes, or that has the whole object.
  if (path.at(-1) === CHANGED)
    return read.length <= path.length && read.every((key, index) => (path[index] ?? key) === key);
  return read.every((key, index) => {
    if (index >= path.length) return true;
    if (key === PRESENCE) return false;
    return key === 'length' || key === 'size' || (path[index] ?? key) === key;
  });
}
