// Works out which parts of an observed value one read needs, and whether they can be written.
import type { Code } from '../../analysis/code.ts';
import { bundlerSyntaxIn, freeVariablesOf } from '../../analysis/free-variables.ts';
import { CHANGED, isIndex, isMark, keysOf, PRESENCE, readsOfThis, type Read } from '../../analysis/paths.ts';
import { serverFunctionIn } from '../../analysis/server-functions.ts';
import type { HeapMember, HeapObject } from '../../evaluate/observer/protocol.ts';
import { closest, contains, isCallable, isClass, methodOf, type Callable, type Node } from '../../parse/ast.ts';
import { scopeNodeOf } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Statement } from '../2-flatten/statements.ts';
import { itemSlot, memberSlot, membersOf, type Observation, type Slot } from './observation.ts';

/** The marks by which the text of a value is put together. A slot's own id marks that it is there at all. */
export const wholeOf = (id: string | number): string => `${id}!`;
export const lockOf = (index: number): string => `${index}*`;
export const accessorOf = (id: string): string => `${id}()`;
export const characterOf = (id: string, position: string | number): string => `${id}@${position}`;
export const lengthOf = (id: string): string => `${id}#`;

export interface Demand {
  marks: Set<string>;
  /** Functions that are written where they are held. */
  functions: Map<Node, Code<Callable>>;
  /** Declared functions, which are held by their names. */
  named: { declaration: Declaration; read: Read }[];
  /** The statements that made its objects. */
  makers: Set<Statement>;
  /** The keys of each member that ships, as far as it ships alone. */
  followed: string[][];
  /** Each string that ships, and its keys. */
  strings: { keys: string[]; text: string }[];
  /** About how long its text is. */
  size: number;
  /** Whether page code writes to it, and that may fail, which only strict code would notice. */
  isLocked: boolean;
}

/** An engine's parser has a limit too, so a deeper value ships as its code. */
const MAX_DEPTH = 256;

/**
 * Nothing where a part that is needed cannot be written as a value. `isSteady` tells a getter that gives the page what
 * it gave the observer.
 */
export function demandOf(
  observation: Observation,
  slot: Slot,
  read: Read,
  isSteady: (member: HeapMember) => boolean,
): Demand | undefined {
  const walker = new Walker(observation, isSteady);
  return walker.read(slot, read, [], false) ? walker.demand : undefined;
}

class Walker {
  readonly demand: Demand = {
    marks: new Set(),
    functions: new Map(),
    named: [],
    makers: new Set(),
    followed: [],
    strings: [],
    size: 0,
    isLocked: false,
  };
  readonly #observation: Observation;
  readonly #isSteady: (member: HeapMember) => boolean;
  readonly #seen = new Set<string>();
  #depth = 0;

  constructor(observation: Observation, isSteady: (member: HeapMember) => boolean) {
    this.#observation = observation;
    this.#isSteady = isSteady;
  }

  /** `isPart`: the slot is inside something that ships whole. */
  read({ id, value }: Slot, read: Read, keys: string[], isPart: boolean): boolean {
    const state = read.length > 0 ? JSON.stringify([id, read]) : id;
    if (value === null || this.#seen.has(state)) return value !== null;
    this.#seen.add(state);
    const { marks, followed, strings } = this.demand;
    const [first, ...rest] = read;
    const object = typeof value === 'number' ? this.#observation.objects[value] : undefined;
    const ends = (...last: string[]): true => (isPart || followed.push([...keys, ...last]), true);
    marks.add(id);
    if (!object || object.kind === 'function') {
      if (first === PRESENCE) return ends();
      if (/^(length|\d+)$/.test(first ?? '') && String(value).startsWith('"')) {
        marks.add(lengthOf(id)).add(characterOf(id, first));
        return ends(first);
      }
      marks.add(wholeOf(id));
      this.demand.size += String(value).length + 1;
      if (/^"[^"]/.test(String(value))) strings.push({ keys, text: JSON.parse(value as string) as string });
      return ends() && (!object || this.#function(object, read));
    }

    const index = value as number;
    if (object.isInDoubt || !this.#isMade(object)) return false;
    marks.add(`${index}`);
    if (first === PRESENCE) return ends();
    if (first === CHANGED && object.kind === 'object' && object.isExact && (object.lock ?? 'freeze') === 'freeze') {
      // A write needs no member but a setter, and fails on a frozen object whichever members it has.
      this.#lock(index, object);
      this.demand.isLocked ||=
        object.lock !== undefined || object.members.some((each) => 'get' in each && each.set === undefined);
      return object.members.every(
        (member) => 'value' in member || member.set === undefined || this.#member(index, member, [], keys, false),
      );
    }
    const member = first === undefined || isMark(first) ? undefined : membersOf(object).get(first);
    const isPartial = object.kind === 'object' || object.kind === 'array' || object.kind === 'other';
    if (member && (isPartial || ('value' in member && typeof member.value === 'string')))
      return this.#member(index, member, rest, keys, isPart);
    if (first !== undefined && !isMark(first) && isAbsent(object, first)) return true;
    if (++this.#depth > MAX_DEPTH) return false;
    const isWritten = ends() && this.#whole(index, object, keys);
    this.#depth--;
    return isWritten;
  }

  /** An object of a package's own has no other maker than that package. */
  #isMade(object: HeapObject): boolean {
    const maker = this.#observation.makerOf(object);
    if (maker) this.demand.makers.add(maker);
    return maker !== undefined;
  }

  #member(index: number, member: HeapMember, read: Read, keys: string[], isPart: boolean): boolean {
    const { objects } = this.#observation;
    const at = [...keys, member.key];
    if (objects[index].kind !== 'array') this.demand.size += member.key.length + 3;
    if (!('value' in member) && member.result !== undefined && !isPart && this.#isSteady(member))
      return this.read(memberSlot(index, member.key, member.result), read, at, false);
    const values = 'value' in member ? [member.value] : [member.get, member.set].filter((each) => each !== undefined);
    if ('value' in member) {
      if (!this.read(memberSlot(index, member.key, member.value), read, at, isPart)) return false;
    } else {
      const { id } = memberSlot(index, member.key, null);
      this.demand.marks.add(id).add(accessorOf(id));
      if (!isPart) this.demand.followed.push(at);
      if (!values.every((value) => typeof value === 'number' && this.#inline(objects[value]))) return false;
    }
    if (isPart || (read[0] === PRESENCE && 'value' in member)) return true;
    // A method comes with the members that it reads through `this`.
    return values.every((value) => {
      const fn =
        typeof value === 'number' && objects[value].kind === 'function' && this.#observation.functionOf(objects[value]);
      return (
        !fn || readsOfThis(fn).every((sibling) => this.read({ id: `${index}`, value: index }, sibling, keys, false))
      );
    });
  }

  #whole(index: number, object: HeapObject, keys: string[]): boolean {
    const { marks } = this.demand;
    if (!object.isExact || marks.has(wholeOf(index))) return object.isExact;
    marks.add(wholeOf(index));
    this.#lock(index, object);
    this.demand.size += object.text?.length ?? 2;
    if (object.kind === 'leaf') {
      const href = membersOf(object).get('href');
      if (href && 'value' in href) this.demand.strings.push({ keys, text: JSON.parse(href.value as string) as string });
      return true;
    }
    if (object.items)
      return object.items.every((item, position) =>
        this.read(itemSlot(index, position, item), [], itemKeys(object, position, keys), true),
      );
    return object.members.every((member) => this.#member(index, member, [], keys, true));
  }

  #lock(index: number, { lock }: HeapObject): void {
    if (lock) this.demand.marks.add(lockOf(index));
  }

  #function(object: HeapObject, read: Read): boolean {
    const declaration = this.#observation.declaredAs(object);
    if (!declaration) return !object.isInDoubt && keysOf(read)[0] !== 'prototype' && this.#inline(object);
    this.demand.named.push({ declaration, read });
    // A class is declared in its turn, after all values.
    return !isClass(declaration.fn!);
  }

  #inline(object: HeapObject): boolean {
    const fn = this.#observation.functionOf(object);
    if (!fn || !object.isExact || !standsAlone(fn) || !this.#isMade(object)) return false;
    this.demand.functions.set(fn.node, fn);
    return true;
  }
}

/** A Map's value goes by its key, where that is a string. */
function itemKeys({ kind, items }: HeapObject, position: number, keys: string[]): string[] {
  const key = kind === 'Map' && position % 2 === 1 ? items![position - 1] : undefined;
  return typeof key === 'string' && key.startsWith('"') ? [...keys, JSON.parse(key) as string] : keys;
}

function isAbsent({ kind, hasNoPrototype }: HeapObject, key: string): boolean {
  if (kind === 'array') return isIndex(key);
  return kind === 'object' && (hasNoPrototype === true || !(key in Object.prototype));
}

/** Whether a function's text is all that there is to it: it keeps nothing of the evaluation that made it. */
function standsAlone({ module, node, statement }: Code<Callable> & { statement: Statement }): boolean {
  if (isClass(node) || bundlerSyntaxIn(module, node) || serverFunctionIn({ module, node })) return false;
  const { names, ties } = freeVariablesOf(module, node);
  const isOfStatement = (scope: Node | undefined): boolean =>
    scope !== undefined && scope.type !== 'Program' && contains(statement.node, scope);
  if (names.some((name) => module.variableAt(name) && isOfStatement(scopeNodeOf(module.variableAt(name)!))))
    return false;
  const usesSuper = methodOf(node) !== undefined && /\bsuper\b/.test(module.textOf(node));
  return (
    node.parent.type !== 'MethodDefinition' &&
    !usesSuper &&
    !(ties.length > 0 && isOfStatement(closest(node, isCallable)))
  );
}
