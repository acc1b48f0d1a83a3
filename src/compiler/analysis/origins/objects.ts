// The members of literals, functions, classes and instances, as the source gives them.
import { isClass, keyOf, thisUsesOf } from '../../parse/ast.ts';
import type { Callable, ClassNode, Node, NodeOf } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import type { Code } from '../code.ts';
import { listAt, once, originAt, ownMembersAt, type Frame, type Member, type Origin } from './origin.ts';
import type { Origins } from './origins.ts';

type Keyed = NodeOf<'MemberExpression' | 'Property' | 'MethodDefinition' | 'PropertyDefinition'>;

/** The key of a member or an access, `#name` for a private one, and `null` where it is computed. */
export function keyAt(node: Keyed): string | null {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  return key.type === 'PrivateIdentifier' ? `#${key.name}` : (keyOf(node as NodeOf<'Property'>) ?? null);
}

/** The keys that a writer would find. `null` stands for those that are not known. */
export function visibleKeys(origin: Origin): (string | null)[] {
  const keys = ownMembersAt(origin, null).map(({ key }) => key);
  const isOpen = /^(package|argument|unknown)$/.test(origin.kind);
  return [...new Set([...keys, ...(origin.additions ?? []).map(({ path }) => path[0]), ...(isOpen ? [null] : [])])];
}

/** The members that a spread or `Object.assign` takes from `sources`. */
export function copiesOf(origins: Origins, sources: Origin[]): Member[] {
  return sources.flatMap((source) =>
    visibleKeys(source).map((key) => ({
      key,
      isSure: sources.length === 1 && key !== null && ownMembersAt(source, key).some(({ isSure }) => isSure),
      values: once(() => origins.at([source], [key])),
    })),
  );
}

function memberOf(
  origins: Origins,
  { module, node }: Code<Exclude<Keyed, { type: 'MemberExpression' }>>,
  frame?: Frame,
): Member {
  const key = keyAt(node);
  const part = 'kind' in node && (node.kind === 'get' || node.kind === 'set') ? node.kind : undefined;
  const values = once(() => (node.value ? origins.of({ module, node: node.value }, frame) : []));
  return { key, values, part, isSure: true, isHidden: key?.[0] === '#' && node.type !== 'Property' };
}

export function objectAt(origins: Origins, { module, node }: Code<NodeOf<'ObjectExpression'>>, frame?: Frame): Origin {
  const of = (part: Node): Origin[] => origins.of({ module, node: part }, frame);
  const base = node.properties.find(
    (each): each is NodeOf<'Property'> & typeof each =>
      each.type === 'Property' && !each.computed && !each.shorthand && keyOf(each) === '__proto__',
  );
  const assigned = (): Member[] =>
    node.properties
      .flatMap((each) =>
        each.type === 'Property' && each.value.type === 'FunctionExpression' ? assignmentsIn(each.value) : [],
      )
      .map(({ key, value }) => ({ key, values: once(() => of(value)) }));
  const members = once(() =>
    node.properties
      .flatMap((each) => {
        if (each.type === 'SpreadElement') return copiesOf(origins, of(each.argument));
        return each === base ? [] : memberOf(origins, { module, node: each }, frame);
      })
      .concat(assigned()),
  );
  return originAt({ module, node }, 'object', { frame, members, prototypes: base && once(() => of(base.value)) });
}

/** A list whose `parts` each give some items. An item keeps its index for as long as all before it are sure. */
export function joinedAt(code: Code, parts: () => Member[][]): Origin {
  return listAt(code, () => {
    let isCounted = true;
    return parts()
      .flat()
      .map(({ key, values, isSure }, index) => {
        const isPlaced = isCounted && key !== null;
        isCounted = isPlaced && isSure === true;
        return { key: isPlaced ? `${index}` : null, values, isSure: isCounted };
      });
  });
}

/** The items of what may be any of `lists`. Those of a single list keep their order. */
export function itemsOf(origins: Origins, lists: Origin[]): Member[] {
  const [list] = lists;
  const isKnown = lists.length === 1 && list.kind === 'object' && !list.additions?.length;
  return isKnown ? copiesOf(origins, lists) : [{ key: null, values: once(() => origins.at(lists, [null])) }];
}

export function arrayAt(origins: Origins, code: Code, elements: (Node | null)[], frame?: Frame): Origin {
  const of = (node: Node): Origin[] => origins.of({ module: code.module, node }, frame);
  return joinedAt(code, () =>
    elements.map((element) =>
      element?.type === 'SpreadElement'
        ? itemsOf(origins, of(element.argument))
        : [{ key: '', isSure: true, values: once(() => (element ? of(element) : [])) }],
    ),
  );
}

export function functionAt(origins: Origins, code: Code<Callable>, frame?: Frame): Origin {
  const { module, node } = code;
  const bases = once(() =>
    isClass(node) && node.superClass ? origins.of({ module, node: node.superClass }, frame) : [],
  );
  const declared = (isStatic: boolean): Member[] =>
    (isClass(node) ? node.body.body : []).flatMap((each) => {
      if (each.type === 'StaticBlock' || each.static !== isStatic) return [];
      const member = memberOf(origins, { module, node: each }, frame);
      if (each.type === 'MethodDefinition')
        return each.kind === 'constructor' ? [] : { ...member, isHidden: member.isHidden || !isStatic };
      return isStatic ? member : [];
    });
  const prototype = once(() => [
    originAt(code, 'object', {
      members: once(() => declared(false)),
      prototypes: once(() => origins.at(bases(), ['prototype'])),
    }),
  ]);
  const members = once(() => [
    { key: 'prototype', values: prototype, isHidden: true, isSure: true },
    ...declared(true),
  ]);
  return originAt(code, 'function', { frame, members, prototypes: bases });
}

export function constructorOf(node: Callable): Callable | undefined {
  if (!isClass(node)) return node;
  const method = node.body.body.find((member) => member.type === 'MethodDefinition' && member.kind === 'constructor');
  return (method as NodeOf<'MethodDefinition'> | undefined)?.value;
}

export const fieldsOf = ({ body }: ClassNode): NodeOf<'PropertyDefinition'>[] =>
  body.body.filter((each) => each.type === 'PropertyDefinition' && !each.static) as NodeOf<'PropertyDefinition'>[];

/** Each `this.key = value` of a function. */
const assignmentsIn = memo((fn: Node) =>
  thisUsesOf(fn).flatMap(({ parent: target }) => {
    const { parent } = target;
    const isAssigned =
      target.type === 'MemberExpression' && parent.type === 'AssignmentExpression' && parent.left === target;
    return isAssigned ? { key: keyAt(target), value: parent.right } : [];
  }),
);

/** What `new` makes of `classes`: their fields, and what their functions give to `this`. */
export function instanceOf(origins: Origins, code: Code, classes: Origin[], call?: Frame): Origin {
  const self = (): Origin[] => [instance];
  const membersOf = (made: Origin, args: Frame['args'], depth: number): Member[] => {
    if (made.kind !== 'function' || depth > 16) return [];
    const { module } = made;
    const node = made.node as Callable;
    const own = constructorOf(node);
    const frameOf = (fn: Callable): Frame => ({
      ...call,
      fn,
      args: fn === own ? args : undefined,
      self,
      closure: made.frame,
    });
    const methods = isClass(node)
      ? node.body.body.flatMap((each) => (each.type === 'MethodDefinition' && !each.static ? each.value : []))
      : [node];
    return [
      ...made.prototypes!().flatMap((base) => membersOf(base, own ? undefined : args, depth + 1)),
      ...(isClass(node) ? fieldsOf(node) : []).map((field) =>
        memberOf(origins, { module, node: field }, frameOf(node)),
      ),
      ...methods.flatMap((fn) => {
        const frame = frameOf(fn);
        return assignmentsIn(fn).map(({ key, value }) => ({
          key,
          isHidden: key?.[0] === '#',
          values: once(() => origins.of({ module, node: value }, frame)),
        }));
      }),
    ];
  };
  const instance: Origin = originAt(code, 'object', {
    members: once(() => classes.flatMap((made) => membersOf(made, call?.args, 0))),
    prototypes: once(() => origins.at(classes, ['prototype'])),
  });
  return instance;
}
