// Another module is not compiled, so its functions are marked at the site, by their places in what it gives. A wrong
// place would give a function another's text, so each is told apart from all else that may be there.
import type { Place } from '../../../runtime/compiled/places.ts';
import { namespaceSources } from '../../analysis/bindings.ts';
import type { Code } from '../../analysis/code.ts';
import { targetsOf } from '../../analysis/origins/calls.ts';
import type { Branch, Frame, Origin, Waypoint } from '../../analysis/origins/origin.ts';
import type { Origins } from '../../analysis/origins/origins.ts';
import { isFunction, keyOf, thisUsesOf, type FunctionNode, type Node } from '../../parse/ast.ts';
import { conditionText, returnIndexText, testText } from './conditions.ts';
import { mayBeFunction, slotsIn, type Slot } from './contents.ts';
import { Generated } from './marking.ts';

type Sibling = NonNullable<Place['beside']>[number];

/** What crosses into the site's module at one name or call. */
export interface Crossing extends Code {
  slots: Slot[];
  /** The function that is called there, where that is certain. Its arguments are taken to be unknown. */
  builder?: Code<FunctionNode> & { frame: Frame };
  isExport?: 1;
}

export interface Placed {
  /** `markIn` takes the value. `markResult` takes the builder, and so sees its arguments too. */
  helper: 'markIn' | 'markResult';
  node: Node;
  place: Omit<Place, 'key' | 'when'> & { when?: Generated };
}

export function crossingAt(origins: Origins, { module, node, declared }: Waypoint): Crossing {
  const search = { keepsAccessors: true, keepsToJson: true };
  const targets = node.type === 'CallExpression' ? targetsOf(origins, { module, node }, undefined) : [];
  const [target] = targets;
  if (targets.length !== 1 || target.kind !== 'function' || !isFunction(target.fn.node)) {
    const isExport = declared && namespaceSources.has(declared.module) ? 1 : undefined;
    return { module, node, isExport, slots: slotsIn(origins, origins.of({ module, node }), search) };
  }
  const frame = { ...target.frame, args: undefined };
  const builder = { module: target.fn.module, node: target.fn.node, frame };
  return { module, node, builder, slots: slotsIn(origins, origins.returnedBy(target.fn, frame), search) };
}

/** How to find `value` at run time. Nothing where it cannot be told from one of the others in its slot. */
export function placeIn(
  crossing: Crossing,
  { path, values }: Slot,
  value: Origin,
  isSame: (other: Origin) => boolean,
): Placed | undefined {
  const { node, builder, isExport } = crossing;
  const conditions = new Set<string>();
  const beside: Sibling[] = [];
  let mayBeGiven: 1 | undefined;
  for (const rival of values.filter((other) => mayBeFunction(other) && other.part === value.part && !isSame(other))) {
    const condition = builder && conditionAgainst(builder, value, rival);
    const sibling = condition ? undefined : siblingAgainst(value, rival, path.length);
    if (condition) conditions.add(condition);
    else if (sibling) beside.push(sibling);
    else if (rival.kind === 'argument') mayBeGiven = 1;
    else return undefined;
  }
  const isAwaited = builder?.node.async ? 1 : undefined;
  if (isAwaited && node.parent.type !== 'AwaitExpression') return undefined;
  const place = {
    path,
    part: value.part,
    name: nameFromKey(value),
    beside: beside.length > 0 ? beside : undefined,
    isExport,
    isAwaited,
  } as const;
  if (conditions.size === 0 && !mayBeGiven) return { helper: 'markIn', node, place };
  // The stand-in for the builder has no `this`.
  if (!builder || node.type !== 'CallExpression' || node.optional || thisUsesOf(builder.node).length > 0)
    return undefined;
  const test = conditions.size > 0 ? testText(builder, [...conditions]) : '';
  if (test === undefined) return undefined;
  return {
    helper: 'markResult',
    node: node.callee,
    place: { ...place, when: test ? new Generated(test) : undefined, mayBeGiven },
  };
}

/** A test of the builder's parameters that holds on the way to `value`, and not on the way to `rival`. */
function conditionAgainst(builder: NonNullable<Crossing['builder']>, value: Origin, rival: Origin): string | undefined {
  const parts = ({ fork, index, frame }: Branch): boolean =>
    frame === builder.frame &&
    rival.branches.some((other) => other.fork === fork && other.frame === frame && other.index !== index);
  for (const { fork, index } of value.branches.filter(parts)) {
    const text = fork.type === 'ConditionalExpression' ? conditionText(builder, fork.test) : returnIndexText(builder);
    if (text !== undefined)
      return fork.type !== 'ConditionalExpression' ? `${text}===${index}` : index === 0 ? text : `!(${text})`;
  }
  return undefined;
}

/** A literal member, such as `type: 'bar'`, that the objects around the two have with different values. */
function siblingAgainst(value: Origin, rival: Origin, length: number): Sibling | undefined {
  let [own, other] = [value.holder, rival.holder];
  for (let depth = length - 1; depth >= 0 && own && other; depth--, own = own.holder, other = other.holder) {
    const others = literalMembersOf(other.node);
    for (const [key, literal] of literalMembersOf(own.node)) {
      if (others.has(key) && others.get(key) !== literal) return [depth, key, literal];
    }
  }
  return undefined;
}

function literalMembersOf(node: Node): Map<string, unknown> {
  const properties = node.type === 'ObjectExpression' ? node.properties : [];
  const entries = properties
    .slice(properties.findLastIndex(({ type }) => type === 'SpreadElement') + 1)
    .flatMap((each) => {
      const isLiteral =
        each.type === 'Property' &&
        each.value.type === 'Literal' &&
        /string|number|boolean/.test(typeof each.value.value);
      return isLiteral && keyOf(each) !== undefined
        ? [[keyOf(each)!, (each.value as { value: unknown }).value] as const]
        : [];
    });
  return new Map(entries);
}

/** The name that a function takes from its property, where no lowering can change that. */
function nameFromKey({ node, part }: Origin): string | undefined {
  const isNamed =
    node.parent.type === 'Property' && !part && isFunction(node) && !node.id && !node.async && !node.generator;
  return isNamed ? keyOf(node.parent as never) : undefined;
}
