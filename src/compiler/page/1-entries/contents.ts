// Lists what may be a function among all that a writer would find in a value.
import { visibleKeys } from '../../analysis/origins/objects.ts';
import type { Origin } from '../../analysis/origins/origin.ts';
import type { Origins } from '../../analysis/origins/origins.ts';
import type { Path } from '../../analysis/paths.ts';
import { isServerCall } from '../../analysis/server-functions.ts';
import { isCallable, isClass, walk, type Callable, type Node } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';

/** One place in a value, and all that may be there. */
export interface Slot {
  path: Path;
  values: Origin[];
  /** The call, of a function that cannot be seen, which the values were merely passed to. */
  passedTo?: Origin;
}

export interface Search {
  /** Whether only the value itself is wanted, and nothing that it holds. */
  isExact?: boolean;
  /** Whether a getter or a `toJSON` is listed itself, or is run for what it returns. */
  keepsAccessors?: boolean;
  keepsToJson?: boolean;
}

const isPlainData = memo((root: Node): boolean => {
  let isPlain = root.type === 'ObjectExpression' || root.type === 'ArrayExpression';
  walk(root, (node) => {
    const isKey = node.parent.type === 'Property' && node.parent.value !== node && !node.parent.computed;
    return (isPlain &&= isKey || /^(Literal|Property|(Object|Array|Unary)Expression)$/.test(node.type));
  });
  return isPlain;
});

export const mayBeFunction = ({ kind }: Origin): boolean => /^(function|package|argument|unknown)$/.test(kind);

/** Whether a value is one of the objects that it was read from, as in a list that is linked in a ring. */
function repeats(value: Origin): boolean {
  let { holder } = value;
  while (holder && (holder.node !== value.node || holder.members !== value.members)) holder = holder.holder;
  return holder !== undefined && value.members !== undefined;
}

const MAX_DEPTH = 32;

export function slotsIn(origins: Origins, values: Origin[], search: Search): Slot[] {
  const slots: Slot[] = [{ path: [], values }];
  const opened = new Set<unknown>();
  const run = (fn: Origin, holder: Origin): Origin[] =>
    origins.returnedBy(fn, { fn: fn.node as Callable, args: [], self: () => [holder], closure: fn.frame });

  for (const { path, values, passedTo } of slots) {
    for (const call of values) {
      if (!call.inputs || opened.has(call.inputs) || isServerCall(call)) continue;
      opened.add(call.inputs);
      // A function that is given to a method is a callback.
      const isMethod = call.node.type === 'CallExpression' && call.node.callee.type === 'MemberExpression';
      slots.push({
        path,
        values: call.inputs().filter(({ kind }) => !isMethod || kind !== 'function'),
        passedTo: passedTo ?? call,
      });
    }
    const holders = values.filter(
      (value) =>
        (value.additions?.length ||
          (value.kind === 'object' && !isPlainData(value.node)) ||
          (isClass(value.node) && search.keepsToJson)) &&
        !repeats(value),
    );
    if (search.isExact || path.length > MAX_DEPTH) continue;
    for (const key of new Set(holders.flatMap(visibleKeys))) {
      const members = values.flatMap((holder) =>
        origins.members(holder, key).flatMap((member) => {
          const isRun = member.part
            ? !search.keepsAccessors
            : key === 'toJSON' && isCallable(member.node) && !search.keepsToJson;
          return isRun ? run(member, holder) : member;
        }),
      );
      if (!origins.isExhausted) slots.push({ path: [...path, key], values: members, passedTo });
    }
  }
  return slots.filter(({ values }) => values.some(mayBeFunction));
}
