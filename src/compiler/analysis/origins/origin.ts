// What is known of a value without running the program: the expression that makes it, and the way that it took.
import type { Callable, Identifier, Node } from '../../parse/ast.ts';
import type { Module } from '../../parse/module.ts';
import type { Code, Declared } from '../code.ts';
import { isIndex, type Path } from '../paths.ts';

/** What a use of a name stands for. `use` is the name, with the member where it is a namespace's. Nothing for a global. */
export type Resolve = (
  module: Module,
  name: Identifier,
) => (Declared & { use: Node; opaque?: 'package' | 'absent' | 'unknown' }) | undefined;

/** One thing that a value may be. Its `node` is the expression that makes it. */
export interface Origin extends Code {
  /**
   * An `argument` was given to the function that is being looked at. An `absent` member is one that the source does
   * not show being set. Nothing is known of what a `package` gives.
   */
  kind: 'function' | 'object' | 'primitive' | 'global' | 'package' | 'argument' | 'absent' | 'unknown';
  /** The call during which it was made. */
  frame?: Frame;
  members?: () => Member[];
  prototypes?: () => Origin[];
  /** Whether its members with unknown keys are items, and so no methods. */
  isList?: boolean;
  /** The dotted name of a global. It is empty for the global object. */
  name?: string;
  /** For what a package gives: the import that it came from. */
  maker?: Declared;
  /** For what an unknown function returns: all that the function was given. */
  inputs?: () => Origin[];
  /** What later statements put into it. */
  additions?: Addition[];
  /** The names and calls that it came through, from the first to the last. */
  via: Waypoint[];
  /** The way that was taken at each condition that it depends on. */
  branches: Branch[];
  /** The object that it was read from. */
  holder?: Origin;
  /** Set where it is a getter's or setter's function. */
  part?: 'get' | 'set';
}

export interface Member {
  key: string | null;
  values: () => Origin[];
  part?: 'get' | 'set';
  /** Whether it is surely there, and so hides an earlier member of its key. */
  isSure?: boolean;
  /** Whether no writer sees it: a prototype, a private field or a class's method. */
  isHidden?: boolean;
}

export interface Addition {
  path: Path;
  isItem: boolean;
  values: () => Origin[];
}

/** A name or a call whose value has this one at `path`. With `isClosure`, the variable's functions keep it. */
export interface Waypoint extends Code {
  path: Path;
  declared?: Declared;
  isClosure?: boolean;
}

/** `fork` is a conditional expression, or a function with several `return`s. */
export interface Branch {
  fork: Node;
  index: number;
  frame?: Frame;
}

/** One call of a function, or with no `fn`, the declaration of `owner`. */
export interface Frame {
  fn?: Callable;
  call?: Node;
  /** Absent where the caller is not known. */
  args?: (() => Origin[])[];
  self?: () => Origin[];
  /** The call during which the function was made. */
  closure?: Frame;
  /** The variable whose value this call helps to make. */
  owner?: Declared;
  caller?: Frame;
}

export function originAt({ module, node }: Code, kind: Origin['kind'], more?: Partial<Origin>): Origin {
  return { module, node, kind, via: [], branches: [], ...more };
}

export function listAt(code: Code, members: () => Member[]): Origin {
  return originAt(code, 'object', { isList: true, members: once(members) });
}

export function once<Value>(compute: () => Value[]): () => Value[] {
  let result: Value[] | undefined;
  return () => {
    if (result) return result;
    // What asks for itself gets nothing.
    result = [];
    return (result = compute());
  };
}

export const through = (origins: Origin[], waypoint: Waypoint): Origin[] =>
  origins.map((origin) => ({ ...origin, via: [...origin.via, waypoint] }));

export const under = (origins: Origin[], branch: Branch): Origin[] =>
  origins.map((origin) => ({ ...origin, branches: [...origin.branches, branch] }));

/** The members of an origin that `key` may name, its prototypes' aside. */
export function ownMembersAt(origin: Origin, key: string | null): Member[] {
  const added = (origin.additions ?? []).flatMap(({ path, values, isItem }): Member | [] =>
    path.length === 1 && !(isItem && key !== null && !isIndex(key)) ? { key: path[0], values } : [],
  );
  const own = origin.members?.() ?? [];
  if (key === null) return [...own, ...added].filter(({ isHidden }) => !isHidden);
  const fits = (member: Member): boolean =>
    member.key === key || (member.key === null && (!origin.isList || isIndex(key)));
  const found = own.filter(fits);
  const last = found.findLastIndex((member) => member.isSure && member.key === key && !member.part);
  return [...found.slice(Math.max(last, 0)), ...added.filter((member) => member.key === key || member.key === null)];
}

/** `value` as it is read from `holder`, by way of all that led to the holder. */
export function readFrom(holder: Origin, key: string | null, value: Origin): Origin {
  const deeper = (holder.additions ?? []).flatMap(({ path: [first, ...path], ...rest }) =>
    path.length > 0 && (first === null || key === null || first === key) ? { path, ...rest } : [],
  );
  return {
    ...value,
    holder,
    additions: [...(value.additions ?? []), ...deeper],
    via: [...value.via, ...holder.via.map((waypoint) => ({ ...waypoint, path: [...waypoint.path, key] }))],
    branches: [...holder.branches, ...value.branches],
  };
}
