// Paths into a value: which members code reads, and whether a change bears on them.
import { isCalled, isWritten, keyOf, thisUsesOf, type Node } from '../parse/ast.ts';
import { memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { flowOfGlobal } from './built-ins.ts';
import { isDiscarded, type Code } from './code.ts';
import { globalPathOf } from './known-values.ts';
import { memberReads, PRESENCE } from './read-paths.ts';

/** The keys that lead into a value. `null` is any key. */
export type Path = (string | null)[];

/** The keys that code follows from a name. An empty one is the whole value. It may end in one of the marks below. */
export type Read = string[];

/** The value is only tested, as in `if (key)`. */
export { PRESENCE };
/** The value is called, which needs none of its properties. */
export const CALLED = '\x01';
/** The object is written to, which needs none of its members. At the end of a change's path: it is frozen or sealed. */
export const CHANGED = '\x02';

export const isMark = (key: string | null | undefined): boolean =>
  key === PRESENCE || key === CALLED || key === CHANGED;
export const keysOf = (read: Read): string[] => (isMark(read.at(-1)) ? read.slice(0, -1) : read);
export const isIndex = (key: string): boolean => /^\d+$/.test(key);

/** What code needs of the value at one use of a name, or of `this`. */
export const readsAt = memo((module: Module, use: Node): Read[] =>
  memberReads(module, use).flatMap(({ path, end }): Read[] => {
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
    const isSubject = parent.type === 'CallExpression' && parent.arguments[0] === end && isDiscarded(parent);
    const flow = isSubject ? flowOfGlobal(globalPathOf(module, parent.callee)) : undefined;
    return [isStoredIn || flow?.mutates || flow?.locks ? [...path, CHANGED] : path];
  }),
);

const selvesOf = memo(thisUsesOf);

/** What a method or accessor needs of its object. */
export function readsOfThis({ module, node }: Code): Read[] {
  return selvesOf(node).flatMap((self) => (self.type === 'Super' ? [[]] : readsAt(module, self)));
}

/** Whether a change at `path` bears on what a read gives. */
export function overlaps(path: Path, read: Read): boolean {
  // A lock matters to code that writes, or that has the whole object.
  if (path.at(-1) === CHANGED)
    return read.length <= path.length && read.every((key, index) => (path[index] ?? key) === key);
  return read.every((key, index) => {
    if (index >= path.length) return true;
    if (isMark(key)) return false;
    return key === 'length' || key === 'size' || (path[index] ?? key) === key;
  });
}

/** The keys that lead from a destructured value to one of the pattern's names: `['a', '0']` for `{ a: [name] }`. */
export function pathInPattern(name: Node): Path {
  const path: Path = [];
  for (let node = name; /Pattern$|^(Property|RestElement)$/.test(node.parent.type); node = node.parent) {
    const { parent } = node;
    if (parent.type === 'Property') path.unshift(keyOf(parent) ?? null);
    else if (parent.type === 'ArrayPattern' && node.type !== 'RestElement')
      path.unshift(`${parent.elements.indexOf(node as never)}`);
  }
  return path;
}
