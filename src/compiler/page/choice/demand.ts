// Works out which parts of a loaded value one read needs, and whether they can be written.
import type { HeapMember, HeapObject, HeapValue } from '../../evaluate/heap.ts';
import { closest, contains, isCallable, isClass, methodOf } from '../../parse/ast.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { scopeNodeOf } from '../../parse/module.ts';
import { bundlerSyntaxIn, freeVariablesOf } from '../../analysis/free-variables.ts';
import type { SourceFunction } from '../code.ts';
import type { Declaration } from '../names/declarations.ts';
import type { Loaded } from './load.ts';
import { CHANGED, isMark, keysOf, PRESENCE, readsOfThis, type Read } from '../flow/reads.ts';
import { actionIn } from '../names/server-only.ts';

/** A place that holds a value: a variable, or a member or item of an object. */
export interface Slot {
  id: string;
  value: HeapValue;
}

/** The marks by which the text of a value is put together. A slot's own id marks that it is there at all. */
export const wholeOf = (id: string | number): string => `${id}!`;
export const lockOf = (index: number): string => `${index}*`;
export const accessorOf = (id: string): string => `${id}()`;
export const characterOf = (id: string, position: string | number): string => `${id}@${position}`;
export const lengthOf = (id: string): string => `${id}#`;
export const memberSlot = (index: number, key: string, value: HeapValue): Slot => ({
  id: `${index}:${JSON.stringify(key)}`,
  value,
});
export const itemSlot = (index: number, position: number, value: HeapValue): Slot => ({
  id: `${index}[${position}]`,
  value,
});

export interface Demand {
  marks: Set<string>;
  /** Functions that are written where they are held. */
  functions: Set<SourceFunction>;
  /** Declared functions, which are held by their names. */
  named: { declaration: Declaration; read: Read }[];
  /** The declarations that first held its objects. */
  owners: Set<Declaration>;
  /** The keys of each member that ships, as far as it ships alone. */
  followed: string[][];
  /** The keys of each string that ships. */
  strings: string[][];
  /** Whether page code writes to it, and that may fail, which only strict code would notice. */
  isLocked: boolean;
}

export const membersOf = memo((object: HeapObject) => new Map(object.members.map((member) => [member.key, member])));

/** The declaration whose name stands for a function. */
export function declaredAs({ functions, declarations }: Loaded, { text, owner }: HeapObject): Declaration | undefined {
  const declaration = declarations[owner];
  const isSame = declaration.fn && !declaration.isReassigned && declaration.fn === functions.get(text!)?.node;
  return isSame ? declaration : undefined;
}

const demands = memo<[Loaded], Map<string, Demand | undefined>>(() => new Map());

/** Nothing where a part that is needed cannot be written as a value. */
export function demandOf(loaded: Loaded, slot: Slot, read: Read): Demand | undefined {
  return entryOf(demands(loaded), JSON.stringify([slot.id, slot.value, read]), () => {
    const walker = new Walker(loaded);
    return walker.read(slot, read, [], false) ? walker.demand : undefined;
  });
}

class Walker {
  readonly demand: Demand = {
    marks: new Set(),
    functions: new Set(),
    named: [],
    owners: new Set(),
    followed: [],
    strings: [],
    isLocked: false,
  };
  readonly #loaded: Loaded;
  readonly #seen = new Set<string>();

  constructor(loaded: Loaded) {
    this.#loaded = loaded;
  }

  /** `isPart`: the slot is inside something that ships whole. */
  read({ id, value }: Slot, read: Read, keys: string[], isPart: boolean): boolean {
    const state = JSON.stringify([id, read]);
    if (value === null || this.#seen.has(state)) return value !== null;
    this.#seen.add(state);
    const { marks, followed, strings, owners } = this.demand;
    const [first, ...rest] = read;
    const object = typeof value === 'number' ? this.#loaded.heap.objects[value] : undefined;
    const ends = (...last: string[]): true => (isPart || followed.push([...keys, ...last]), true);
    marks.add(id);

    if (!object || object.kind === 'function') {
      if (first === PRESENCE) return ends();
      if (/^(length|\d+)$/.test(first ?? '') && String(value).startsWith('"')) {
        marks.add(lengthOf(id)).add(characterOf(id, first));
        return ends(first);
      }
      marks.add(wholeOf(id));
      if (/^"[^"]/.test(String(value))) strings.push(keys);
      return ends() && (!object || this.#function(object, read));
    }

    const index = value as number;
    if (object.isInDoubt) return false;
    marks.add(`${index}`);
    owners.add(this.#loaded.declarations[object.owner]);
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
    if (member && (isPartial || ('value' in member && typeof member.value === 'string'))) {
      return this.#member(index, member, rest, keys, isPart);
    }
    if (first !== undefined && !isMark(first) && isAbsent(object, first)) return true;
    return ends() && this.#whole(index, object, keys);
  }

  #member(index: number, member: HeapMember, read: Read, keys: string[], isPart: boolean): boolean {
    const at = [...keys, member.key];
    if (!('value' in member) && member.result !== undefined && this.#loaded.isSteady && !isPart) {
      return this.read(memberSlot(index, member.key, member.result), read, at, false);
    }
    const values = 'value' in member ? [member.value] : [member.get, member.set].filter((each) => each !== undefined);
    if ('value' in member) {
      if (!this.read(memberSlot(index, member.key, member.value), read, at, isPart)) return false;
    } else {
      const { id } = memberSlot(index, member.key, null);
      this.demand.marks.add(id).add(accessorOf(id));
      if (!isPart) this.demand.followed.push(at);
      if (!values.every((value) => typeof value === 'number' && this.#inline(this.#loaded.heap.objects[value])))
        return false;
    }
    if (isPart || (read[0] === PRESENCE && 'value' in member)) return true;
    // A method comes with the members that it reads through `this`.
    return values.every((value) => {
      const fn = typeof value === 'number' && this.#loaded.functions.get(this.#loaded.heap.objects[value].text ?? '');
      const holder = { id: `${index}`, value: index };
      return !fn || readsOfThis(fn).every((sibling) => this.read(holder, sibling, keys, false));
    });
  }

  #whole(index: number, object: HeapObject, keys: string[]): boolean {
    const { marks } = this.demand;
    if (!object.isExact || marks.has(wholeOf(index))) return object.isExact;
    marks.add(wholeOf(index));
    this.#lock(index, object);
    if (object.kind === 'leaf') {
      if (object.members.some((each) => each.key === 'password' && 'value' in each && each.value !== '""')) {
        this.demand.strings.push([...keys, 'password']);
      }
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
    const declaration = declaredAs(this.#loaded, object);
    if (!declaration) return !object.isInDoubt && keysOf(read)[0] !== 'prototype' && this.#inline(object);
    this.demand.named.push({ declaration, read });
    // A class is declared in its turn, after all values.
    return !isClass(declaration.fn!);
  }

  #inline(object: HeapObject): boolean {
    const fn = this.#loaded.functions.get(object.text ?? '');
    if (!fn || !object.isExact || !standsAlone(fn)) return false;
    this.demand.functions.add(fn);
    this.demand.owners.add(this.#loaded.declarations[object.owner]);
    return true;
  }
}

/** A Map's value goes by its key, where that is a string. */
function itemKeys({ kind, items }: HeapObject, position: number, keys: string[]): string[] {
  const key = kind === 'Map' && position % 2 === 1 ? items![position - 1] : undefined;
  return typeof key === 'string' && key.startsWith('"') ? [...keys, JSON.parse(key) as string] : keys;
}

function isAbsent({ kind, hasNoPrototype }: HeapObject, key: string): boolean {
  if (kind === 'array') return /^\d+$/.test(key);
  return kind === 'object' && (hasNoPrototype === true || !(key in Object.prototype));
}

/** Whether a function's text is all that there is to it: it keeps nothing of the evaluation that made it. */
function standsAlone({ module, node, step }: SourceFunction & { step: SourceFunction['node']['parent'] }): boolean {
  if (isClass(node) || bundlerSyntaxIn(module, node) || actionIn(module, node)) return false;
  const { names, ties } = freeVariablesOf(module, node);
  const isOfStep = (scope: typeof step | undefined): boolean =>
    scope !== undefined && scope.type !== 'Program' && contains(step, scope);
  if (names.some((name) => module.variableAt(name) && isOfStep(scopeNodeOf(module.variableAt(name)!)))) return false;
  const isOfClass = node.parent.type === 'MethodDefinition';
  const usesSuper = methodOf(node) !== undefined && /\bsuper\b/.test(module.textOf(node));
  return !isOfClass && !usesSuper && !(ties.length > 0 && isOfStep(closest(node, isCallable)));
}
