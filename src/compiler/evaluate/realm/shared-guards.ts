// Guards the built-ins that could change a locked object, or show that it is locked.
import { ENTER, ENUMERATE } from '../protocol.ts';
import { guard, replace } from './guards.ts';
import { defineProperty, descriptorOf, ownKeys, prototypeOf } from './originals.ts';
import { isBuiltIn, unlocked } from './shared.ts';
import { fail, touch, trace, verdict } from './verdict.ts';

const words = (list: string): string[] => list.split(' ');
const mutated = (): never => fail({ kind: 'mutated', by: verdict.unit });
const isSharedFunction = (value: unknown): boolean =>
  typeof value === 'function' && (isBuiltIn(value) || unlocked(value) !== undefined);

/** A write to a frozen object throws. These would change it all the same, or do nothing where the real program does. */
function guardWrites(): void {
  const reflective = 'freeze seal preventExtensions set defineProperty defineProperties deleteProperty setPrototypeOf';
  for (const holder of [Object, Reflect]) {
    for (const name of words(reflective)) {
      guard(holder, name, ([target]) => {
        if (isBuiltIn(target)) touch('changesBuiltIn', name);
        if (unlocked(target)?.isFrozen === false) mutated();
      });
    }
  }
  const internal: [object, string[]][] = [
    [Map.prototype, words('set delete clear getOrInsert getOrInsertComputed')],
    [Set.prototype, words('add delete clear')],
    [Date.prototype, Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set'))],
    [RegExp.prototype, ['compile']],
  ];
  for (const [prototype, names] of internal) {
    for (const name of names) guard(prototype, name, (_, self) => unlocked(self) && mutated());
  }
}

/** That an object is frozen here says nothing about the real program. */
function hideLocks(): void {
  const describe = (target: object, key: PropertyKey): PropertyDescriptor | undefined => {
    if (isSharedFunction(target)) touch('readsFunctionProperty', String(key));
    const property = descriptorOf(target, key);
    const before = property && unlocked(target);
    if (!before || before.isFrozen) return property;
    const open = 'value' in property ? { writable: true, configurable: true } : { configurable: true };
    return { ...property, ...(before.restricted?.get(typeof key === 'symbol' ? key : String(key)) ?? open) };
  };
  const getPrototypeOf = (target: object): unknown => {
    const before = unlocked(target)?.prototype;
    if (before) trace.inspected.add(target);
    return before ?? prototypeOf(target);
  };
  const answer = (holder: object, name: string, result: (target: object, key: PropertyKey) => unknown): void =>
    replace(
      holder,
      name,
      (original) => (target, key) =>
        unlocked(target) ? result(target as object, key as PropertyKey) : original(target, key),
    );
  answer(Object, 'getOwnPropertyDescriptors', (target) =>
    Object.fromEntries(ownKeys(target).map((key) => [key, describe(target, key)])),
  );
  for (const holder of [Object, Reflect]) {
    answer(holder, 'getOwnPropertyDescriptor', describe);
    answer(holder, 'getPrototypeOf', getPrototypeOf);
    for (const name of words('isFrozen isSealed isExtensible')) {
      guard(
        holder,
        name,
        ([target]) => (isBuiltIn(target) || unlocked(target)?.isFrozen === false) && touch('asksIfFrozen', name),
      );
    }
  }
}

/** Whoever has a function can give it properties, so its list of them says nothing either. */
function guardFunctionKeys(): void {
  for (const holder of [Object, Reflect]) {
    for (const name of words('keys values entries hasOwn getOwnPropertyNames getOwnPropertySymbols ownKeys')) {
      guard(holder, name, ([target]) => isSharedFunction(target) && touch('readsFunctionProperty', name));
    }
  }
  for (const name of words('hasOwnProperty propertyIsEnumerable')) {
    guard(Object.prototype, name, (_, self) => isSharedFunction(self) && touch('readsFunctionProperty', name));
  }
}

/** What `for...in` is about to go through. Which members of a URL it lists depends on the host. */
function enumerate(value: unknown): unknown {
  for (let holder = value; Object(holder) === holder; holder = prototypeOf(holder)) {
    if (typeof holder === 'function' && unlocked(holder)) touch('readsFunctionProperty');
    if (holder === URL.prototype || holder === URLSearchParams.prototype) touch('listsHostMembers');
  }
  return value;
}

/** Closes the ways in which evaluated code could change, or be misled by, what it shares with the real program. */
export function guardShared(): void {
  guardWrites();
  hideLocks();
  guardFunctionKeys();
  defineProperty(globalThis, ENUMERATE, { value: enumerate });
  defineProperty(globalThis, ENTER, { value: (marker: string): void => void trace.entered.add(marker) });
}
