// An argument that is written as a path to an outer name is the object that page code has by that name.
import { digestOf } from '../../../runtime/compiled/digest.ts';
import type { Context } from '../../context.ts';
import type { Heap } from '../../evaluate/heap.ts';
import { keyOf, memberChain, type Identifier, type Node } from '../../parse/ast.ts';
import { rootOf, type Code } from '../code.ts';
import type { Decisions } from './decisions.ts';
import { declarationFor, type Declaration } from '../names/declarations.ts';
import { spelledValue } from './load.ts';
import { meaningOf } from '../names/meaning.ts';
import { isNameOrMember } from './pieces.ts';
import type { Root, Selection } from './selection.ts';
import { traceVariable } from '../flow/trace.ts';

export interface Reference extends Root {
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

/** Those of a call's arguments, by index, that may share an object with the `surveyed` declarations. */
export async function possibleReferences(
  context: Context,
  module: Code['module'],
  args: [number, Node][],
  surveyed: Selection,
): Promise<Reference[]> {
  const isObject = (declaration: Declaration): boolean =>
    !declaration.fn && !declaration.obstacle && !declaration.isReassigned && spelledValue(declaration) === undefined;
  if (![...surveyed.declarations.keys()].some(isObject)) return [];
  const found: Reference[] = [];
  for (const { node, path } of args.flatMap(([index, argument]) => pathsIn(argument, [`${index}`]))) {
    const meaning = await meaningOf(context, module, rootOf(node) as Identifier);
    const declaration = meaning && declarationFor(context, meaning);
    if (!declaration || !isObject(declaration) || declaration.isBundled) continue;
    const keys = memberChain(meaning.use).path;
    const { variables } = await traceVariable(context, declaration, keys, true);
    if (variables.some((each) => surveyed.declarations.has(declarationFor(context, each))))
      found.push({ module, node, forward: [], path, declaration, keys });
  }
  return found;
}

/** Whether the functions' selection has an object of the reference's value. */
export async function isShared(
  decisions: Decisions,
  { declaration, keys }: Reference,
  selection: Selection,
): Promise<boolean> {
  const value = decisions.slotOf(declaration, keys)?.value;
  if (typeof value === 'string' || (await decisions.whyRefused(declaration, keys))) return false;
  const demand = decisions.valueFor(declaration, keys);
  const objects = demand && [
    ...[...demand.marks].filter((mark) => /^\d+$/.test(mark)),
    ...Array.from(demand.functions, ({ node }) => node),
  ];
  if (objects) return objects.some((mark) => selection.marks.has(mark));
  const isOnTheWay = (read: string[]): boolean => keys.every((key, index) => (read[index] ?? key) === key);
  return decisions.asCode.has(declaration) && Boolean(selection.declarations.get(declaration)?.reads.some(isOnTheWay));
}

/** What the runtime's `primitivesOf` gives for a loaded value, as a digest. Nothing where part of it is unknown. */
export function loadedDigest({ objects }: Heap, root: number): number | undefined {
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
