// What a call runs, and what it gives: for a function of the program, a built-in, and one that cannot be seen.
import { isOfLanguage } from '../globals.ts';
import { literalText, type Callable, type Node, type NodeOf } from '../../parse/ast.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { flowOfGlobal, METHOD_FLOWS, VIEWS, volatilityOf, type Flow } from '../built-ins.ts';
import type { Code } from '../code.ts';
import { copiesOf, instanceOf, itemsOf, joinedAt, keyAt } from './objects.ts';
import { listAt, once, originAt, type Frame, type Member, type Origin } from './origin.ts';
import type { Origins } from './origins.ts';

export type CallCode = Code<NodeOf<'CallExpression' | 'NewExpression'>>;
type Lazy = () => Origin[];

/** One thing that a call may do. `subject` is a method's receiver, or a global function's first argument. */
export type Target = { args: Lazy[] } & (
  | { kind: 'function'; fn: Origin; frame: Frame }
  | { kind: 'built-in'; name: string; flow: Flow | undefined; subject: Origin[] }
  | { kind: 'unknown'; callee: Origin; method: string | null | undefined }
);

/** The frame for a call of `fn`. Nothing where that is running already. */
export function frameFor(
  fn: Origin,
  args: Lazy[] | undefined,
  call: Node,
  caller: Frame | undefined,
  self?: Lazy,
): Frame | undefined {
  for (let each = caller; each; each = each.caller) if (each.fn === fn.node) return undefined;
  return { fn: fn.node as Callable, call, args, self, closure: fn.frame, owner: caller?.owner, caller };
}

function argumentsOf(origins: Origins, { module, node }: CallCode, frame: Frame | undefined): Lazy[] {
  const of = (part: Node): Origin[] =>
    part.type === 'SpreadElement'
      ? origins.at(origins.of({ module, node: part.argument }, frame), [null])
      : origins.of({ module, node: part }, frame);
  const spread = node.arguments.findIndex(({ type }) => type === 'SpreadElement');
  const fixed = node.arguments.slice(0, spread < 0 ? undefined : spread).map((each) => once(() => of(each)));
  // After a spread, any argument may be at any place.
  return spread < 0 ? fixed : [...fixed, ...anyOf(once(() => node.arguments.slice(spread).flatMap(of)))];
}

const anyOf = (values: Lazy): Lazy[] => [values, values, values];

export function targetsOf(origins: Origins, call: CallCode, caller: Frame | undefined): Target[] {
  const { module, node } = call;
  const callee = node.callee.type === 'ChainExpression' ? node.callee.expression : node.callee;
  const method = callee.type === 'MemberExpression' ? keyAt(callee) : undefined;
  const isSuper = (callee.type === 'MemberExpression' ? callee.object : callee).type === 'Super';

  const targetOf = (fn: Origin, args: Lazy[], self?: Lazy): Target[] => {
    const { holder } = fn;
    if (fn.kind === 'function') {
      const frame = frameFor(fn, args, node, caller, self);
      return frame ? [{ kind: 'function', fn, frame, args }] : [];
    }
    if (holder && (method === 'call' || method === 'apply') && !self?.().includes(fn) && holder.kind !== 'object') {
      const [receiver, ...rest] = args;
      const given = method === 'call' ? rest : anyOf(once(() => origins.at(rest[0]?.() ?? [], [null])));
      // `[].push.apply(list, items)` is `list.push(...items)`.
      const borrowed =
        callee.type === 'MemberExpression' && callee.object.type === 'MemberExpression' && keyAt(callee.object);
      const flow = borrowed && holder.kind !== 'function' && METHOD_FLOWS.get(borrowed);
      if (flow) return [{ kind: 'built-in', name: borrowed, flow, subject: receiver?.() ?? [], args: given }];
      if (holder.kind === 'function') return targetOf(holder, given, receiver);
    }
    if (
      fn.kind === 'global' &&
      (isOfLanguage(fn.name!.split('.')[0]) || flowOfGlobal(fn.name) || volatilityOf(fn.name!))
    ) {
      return [
        {
          kind: 'built-in',
          name: fn.name!,
          flow: flowOfGlobal(fn.name),
          subject: args[0]?.() ?? [],
          args: args.slice(1),
        },
      ];
    }
    const flow =
      holder && holder.kind !== 'package' && holder.kind !== 'global' ? METHOD_FLOWS.get(method ?? '') : undefined;
    if (holder && (flow || holder.kind === 'primitive' || (holder.kind === 'function' && method === 'bind')))
      return [{ kind: 'built-in', name: method ?? '', flow: flow ?? {}, subject: [holder], args }];
    return [{ kind: 'unknown', callee: fn, method, args }];
  };

  const args = argumentsOf(origins, call, caller);
  return origins.of({ module, node: callee }, caller).flatMap((fn) => {
    const holder = method === undefined ? undefined : fn.holder;
    if (fn.kind === 'primitive' && !holder) return [];
    return targetOf({ ...fn, holder }, args, isSuper ? caller?.self : holder && ((): Origin[] => [holder]));
  });
}

/** The calls that a built-in makes of its callback. `item` stands for the items of the subject. */
export function callbacksOf(
  origins: Origins,
  { flow, subject, args: [callback, start], name }: Target & { kind: 'built-in' },
  call: Node,
  caller: Frame | undefined,
  item: Lazy = once(() => origins.at(subject, [null])),
): { fn: Origin; frame: Frame }[] {
  const given = (flow?.callback ?? []).map((what): Lazy =>
    what === 'item' ? item : () => (what === 'subject' ? subject : []),
  );
  if (name.startsWith('reduce') && start) given[0] = start;
  return (flow?.callback && callback ? callback() : []).flatMap((fn) => {
    const frame = fn.kind === 'function' && frameFor(fn, given, call, caller);
    return frame ? { fn, frame } : [];
  });
}

export function resultOf(origins: Origins, call: CallCode, caller: Frame | undefined): Origin[] {
  const { module, node } = call;
  const same = portableArgumentOf(module, node);
  if (same) return origins.of({ module, node: same }, caller);
  return targetsOf(origins, call, caller).flatMap((target) => {
    if (target.kind === 'built-in') return builtInResult(origins, call, target, caller);
    if (target.kind === 'function') {
      const { fn, frame } = target;
      return node.type === 'NewExpression' ? instanceOf(origins, call, [fn], frame) : origins.returnedBy(fn, frame);
    }
    const { callee, args } = target;
    const inputs = once(() => [...(callee.holder ? [callee.holder] : []), ...args.flatMap((values) => values())]);
    return originAt(call, callee.kind === 'package' ? 'package' : 'unknown', { inputs, maker: callee.maker });
  });
}

function builtInResult(
  origins: Origins,
  call: CallCode,
  target: Target & { kind: 'built-in' },
  caller: Frame | undefined,
): Origin[] {
  const { name, flow, subject, args } = target;
  const items = (): Member[] => itemsOf(origins, subject);
  const unordered = (values: Lazy): Origin[] => [listAt(call, () => [{ key: null, values: once(values) }])];
  const all = (): Origin[] => args.flatMap((values) => values());
  const returned = (item?: Lazy): Origin[] => {
    const callbacks = callbacksOf(origins, target, call.node, caller, item);
    if (callbacks.length > 0) return callbacks.flatMap(({ fn, frame }) => origins.returnedBy(fn, frame));
    return [originAt(call, 'unknown', { inputs: item ?? (() => subject) })];
  };
  const flattened = (values: Origin[]): Origin[] =>
    values.flatMap((each) => (each.isList ? origins.at([each], [null]) : each));
  const mapped = (): Origin[] => [
    joinedAt(call, () => [items().map((each) => ({ ...each, values: once(() => returned(each.values)) }))]),
  ];

  if (name === 'bind') return subject.map((fn) => originAt(call, 'unknown', { inputs: () => [fn] }));
  if (name === 'Array.of')
    return [joinedAt(call, () => [[() => subject, ...args].map((values) => ({ key: '', values, isSure: true }))])];
  if (VIEWS.has(name)) return [originAt(call, 'object', { via: subject.filter(isBuffer).flatMap(({ via }) => via) })];
  switch (flow?.returns) {
    case undefined:
      return [
        originAt(
          call,
          call.node.type === 'NewExpression' || /parse$/.test(name)
            ? 'object'
            : flow || volatilityOf(name) || /^(JSON|String|Symbol|Date)\b/.test(name)
              ? 'primitive'
              : 'unknown',
        ),
      ];
    case 'copy':
      return [originAt(call, 'object')];
    case 'heir':
      return [originAt(call, 'object', { prototypes: () => subject })];
    case 'item':
      return origins.at(subject, [null]);
    case 'mapped':
      return mapped();
    case 'reduced':
      return name === 'flatMap' ? unordered(() => flattened(returned())) : [...returned(), ...(args[1]?.() ?? [])];
    case 'nested':
      return unordered(() => flattened(origins.at(subject, [null])));
    case 'entries': {
      const pair = ({ key, values }: Member): Origin[] => [
        listAt(call, () => [
          { key: '0', isSure: true, values: () => [originAt(call, 'primitive', { name: key ?? undefined })] },
          { key: '1', isSure: true, values },
        ]),
      ];
      return [joinedAt(call, () => [items().map((each) => ({ ...each, values: once(() => pair(each)) }))])];
    }
    case 'keyed': {
      const entry = ({ values, isSure }: Member): Member => {
        const [key, ...others] = origins.at(values(), ['0']);
        const text = key?.kind === 'primitive' && others.length === 0 ? (key.name ?? stringAt(key.node)) : undefined;
        return { key: text ?? null, isSure, values: once(() => origins.at(values(), ['1'])) };
      };
      const members = once(() => (subject.length > 0 ? items().map(entry) : []));
      return [originAt(call, 'object', { members, isList: name.endsWith('Map') })];
    }
    case 'subject':
      if (flow.stores === 'members') {
        const copies = once(() => args.flatMap((values) => copiesOf(origins, values())));
        return subject.map((each) => ({ ...each, members: once(() => [...(each.members?.() ?? []), ...copies()]) }));
      }
      if (!flow.mutates || name.includes('.')) return subject;
      return subject.map((each) => ({
        ...each,
        members: once(() => [{ key: null, values: once(() => [...origins.at([each], [null]), ...all()]) }]),
      }));
    case 'items':
      if (name === 'Array.from' && args.length > 0) return mapped();
      if (name === 'filter' && args[0]?.().every((test) => test.name === 'Boolean'))
        return [joinedAt(call, () => [truthy(items())])];
      if (name === 'concat')
        return [joinedAt(call, () => [items(), ...args.map((values) => spreadByConcat(origins, values))])];
      if (args.length === 0 && !/^(to|keys)/.test(name))
        return [joinedAt(call, () => [subject.length > 0 ? items() : []])];
      return unordered(() => [...origins.at(subject, [null]), ...(flow.stores ? all() : [])]);
  }
}

const stringAt = (node: Node): string | undefined =>
  node.type === 'Literal' && typeof node.value !== 'string' ? undefined : literalText(node);

const isBuffer = ({ node, kind }: Origin): boolean =>
  kind === 'absent' ||
  (node.type === 'NewExpression' && node.callee.type === 'Identifier' && node.callee.name === 'ArrayBuffer');

/** What `filter(Boolean)` leaves. */
function truthy(items: Member[]): Member[] {
  return items.flatMap((item) => {
    const values = item.values();
    if (
      values.every(
        ({ node }) =>
          (node.type === 'Literal' && !node.value) || (node.type === 'Identifier' && node.name === 'undefined'),
      )
    )
      return [];
    return { ...item, isSure: item.isSure && values.every(({ kind }) => kind === 'function' || kind === 'object') };
  });
}

function spreadByConcat(origins: Origins, values: Lazy): Member[] {
  const given = values();
  if (given.every(({ isList }) => isList)) return itemsOf(origins, given);
  const isOneItem = given.every(({ kind, isList }) => !isList && /^(function|object|primitive)$/.test(kind));
  return [
    isOneItem
      ? { key: '', isSure: true, values }
      : { key: null, values: () => [...given, ...origins.at(given, [null])] },
  ];
}
