// An argument that is written as a path to an outer name is the object that page code has by that name.
import { digestOf } from '../../../runtime/compiled/digest.ts';
import { isNameOrMember, rootOf, type Code } from '../../analysis/code.ts';
import type { HeapObject } from '../../evaluate/observer/protocol.ts';
import { keyOf, memberChain, type Identifier, type Node } from '../../parse/ast.ts';
import type { Root } from '../1-entries/roots.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import type { Decisions } from './decisions.ts';
import { handlerOf } from './handlers.ts';
import { Closure } from './reach.ts';
import type { Selection } from './selection.ts';

export interface SharedArgument extends Root {
  /** The way to it from the call's arguments. */
  path: string[];
  declaration: Declaration;
  keys: string[];
}

/** The names and members that `node` holds, where no later member can take their place. */
function pathsIn(node: Node | null, path: string[]): { node: Node; path: string[] }[] {
  if (node?.type === 'ArrayExpression') {
    const spread = node.elements.findIndex((element) => element?.type === 'SpreadElement');
    return node.elements
      .slice(0, spread < 0 ? undefined : spread)
      .flatMap((element, index) => pathsIn(element, [...path, `${index}`]));
  }
  if (node?.type !== 'ObjectExpression') return node && isNameOrMember(node) ? [{ node, path }] : [];
  const last = node.properties.findLastIndex((each) => each.type !== 'Property' || keyOf(each) === undefined);
  const members = new Map(
    node.properties.slice(last + 1).flatMap((each) => (each.type === 'Property' ? [[keyOf(each)!, each.value]] : [])),
  );
  return [...members].flatMap(([key, value]) => pathsIn(value, [...path, key]));
}

const isObject = ({ fn, obstacle, isReassigned, literal, imported }: Declaration): boolean =>
  !fn && !obstacle && !isReassigned && !literal && !imported;

/** Those of a call's arguments, by index, that may share an object with what is `needed`. */
export function possiblySharedArguments(
  program: Program,
  module: Code['module'],
  args: [number, Node][],
  needed: Closure,
): SharedArgument[] {
  if (![...needed.declarations.keys()].some(isObject)) return [];
  return args
    .flatMap(([index, argument]) => pathsIn(argument, [`${index}`]))
    .flatMap(({ node, path }) => {
      const { declaration, use } = program.declarationAt(module, rootOf(node) as Identifier) ?? {};
      if (!declaration || !isObject(declaration) || handlerOf(program, declaration)) return [];
      const reached = [...new Closure(program).add({ module, node }).declarations.keys()];
      const mayShare = reached.some((each) => isObject(each) && needed.declarations.has(each));
      return mayShare ? { module, node, forward: [], path, declaration, keys: memberChain(use!).path } : [];
    });
}

/** Whether the functions' selection has an object of the argument's value. */
export function isShared(decisions: Decisions, argument: SharedArgument, selection: Selection): boolean {
  const { declaration, keys } = argument;
  const value = decisions.observation.slotOf(declaration, keys)?.value;
  if (typeof value === 'string' || decisions.obstacles.whyRefused(declaration, keys, argument)) return false;
  const demand = decisions.valueFor(declaration, keys);
  const objects = demand && [...[...demand.marks].filter((mark) => /^\d+$/.test(mark)), ...demand.functions.keys()];
  if (objects) return objects.some((mark) => selection.marks.has(mark));
  const isOnTheWay = (read: string[]): boolean => keys.every((key, index) => (read[index] ?? key) === key);
  const reads = selection.declarations.get(declaration)?.reads ?? [];
  // The whole of an instance is the page's, whichever of its members are read.
  return decisions.asCode.has(declaration) && reads.some((read) => keys.length === 0 || isOnTheWay(read));
}

/** What the runtime's `primitivesOf` gives for an observed value, as a digest. Nothing where part of it is unknown. */
export function observedDigest(objects: HeapObject[], root: number): number | undefined {
  const primitives: unknown[] = [];
  const indexes = new Set([root]);
  for (const index of indexes) {
    const { kind, items, members, isInDoubt } = objects[index];
    const values =
      items ??
      (kind === 'leaf'
        ? []
        : members.flatMap((member) => ('value' in member ? [JSON.stringify(member.key), member.value] : [])));
    if (isInDoubt || values.includes(null)) return undefined;
    for (const value of values) {
      if (typeof value === 'number') indexes.add(value);
      else if (!/^(Symbol|BigInt)/.test(value!))
        primitives.push(value!.startsWith('"') ? JSON.parse(value!) : value === '-0' ? 0 : value);
    }
  }
  return digestOf(primitives);
}
