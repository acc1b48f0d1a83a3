// Where a value holds a function, and what else might be in that place.
import type { Path } from '../../evaluate/protocol.ts';
import type { Code } from '../code.ts';
import type { Root } from '../choice/selection.ts';

export type Sibling = [depth: number, key: string, value: unknown];

export interface Holding {
  path: Path;
  /** A function, or what may hold any: one of the builder's arguments, or a value that cannot be followed. */
  content: Root | 'given' | 'unknown';
  /** For an unknown value that is visibly a function. */
  unseen?: Code;
  part?: 'get' | 'set';
  /** The name that the function takes from its property. */
  name?: string;
  /** The literal members of the objects on the way, and those of them that tell it from a rival. */
  siblings: Sibling[];
  beside: Sibling[];
  /** What must hold of the builder's parameters for it to be there, as far as it has rivals. */
  conditions: string[];
  mayBeGiven?: boolean;
  /** Whether it has a rival that nothing tells it from. */
  isInDoubt?: boolean;
}

export const holding = (content: Holding['content']): Holding => ({
  path: [],
  content,
  siblings: [],
  beside: [],
  conditions: [],
});
const fits = (a: string | null, b: string | null): boolean => a === null || b === null || a === b;

/** The holdings of `key` in a value, as those of the value around it. */
export const under = (key: string | null, all: Holding[], siblings: Sibling[] = []): Holding[] => {
  const deeper = (list: Sibling[]): Sibling[] => list.map(([depth, ...rest]) => [depth + 1, ...rest]);
  return all.map((each) => ({
    ...each,
    path: [key, ...each.path],
    siblings: [...siblings, ...deeper(each.siblings)],
    beside: deeper(each.beside),
  }));
};

/** The reverse. With an unknown key, the members are alternatives. */
export function at(key: string | null, all: Holding[]): Holding[] {
  const higher = (list: Sibling[]): Sibling[] =>
    list.flatMap(([depth, name, value]): Sibling[] => (depth > 0 ? [[depth - 1, name, value]] : []));
  const found = all.flatMap((each): Holding[] => {
    if (each.path.length === 0) return typeof each.content === 'string' ? [holding(each.content)] : [];
    if (!fits(key, each.path[0])) return [];
    if (each.part && each.path.length === 1) return [holding('unknown')];
    return [
      {
        ...each,
        path: each.path.slice(1),
        siblings: higher(each.siblings),
        beside: higher(each.beside),
        isInDoubt: each.isInDoubt || each.beside.some(([depth]) => depth === 0),
      },
    ];
  });
  return key === null ? oneOf(found.map((each) => [each])) : found;
}

function isRival(own: Holding, other: Holding): boolean {
  const isOnTheWay =
    other.path.length <= own.path.length && other.path.every((key, index) => fits(key, own.path[index]));
  if (typeof own.content === 'string' || !isOnTheWay) return false;
  return (
    typeof other.content === 'string' ||
    (other.path.length === own.path.length && other.part === own.part && other.content.node !== own.content.node)
  );
}

/** Settles a function's claim to its place against what may be there in its stead. */
function against(own: Holding, others: Holding[], condition?: string): Holding {
  const rivals = others.filter((other) => isRival(own, other));
  if (rivals.length === 0) return own;
  if (condition !== undefined) return { ...own, conditions: [condition, ...own.conditions] };
  const settled = { ...own, beside: [...own.beside] };
  for (const rival of rivals) {
    const differs = ([depth, key, value]: Sibling): boolean =>
      rival.siblings.some((each) => each[0] === depth && each[1] === key && each[2] !== value);
    const telling = own.siblings.find(differs);
    if (telling) settled.beside.push(telling);
    else if (rival.content === 'given') settled.mayBeGiven = true;
    else settled.isInDoubt = true;
  }
  return settled;
}

export function oneOf(ways: Holding[][], conditions: (string | undefined)[] = []): Holding[] {
  return ways.flatMap((way, index) => {
    const others = way.some(({ content }) => typeof content !== 'string')
      ? ways.filter((other) => other !== way).flat()
      : [];
    return way.map((own) => against(own, others, conditions[index]));
  });
}

/** What a literal holds once `later` is spread over it. */
export function overlaid(earlier: Holding[], later: Holding[]): Holding[] {
  const isSure = ({ conditions, isInDoubt, mayBeGiven }: Holding): boolean =>
    conditions.length === 0 && !isInDoubt && !mayBeGiven;
  const taken = new Set(later.filter(isSure).map(({ path }) => path[0]));
  const kept = earlier.filter(({ path }) => !path[0] || !taken.has(path[0]));
  return [
    ...kept.map((own) => against(own, later)),
    ...later.filter(({ path, content }) => path.length > 0 || typeof content === 'string'),
  ];
}
