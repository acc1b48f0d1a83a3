// Sets up the observer's context. Its built-ins report what they change, and end a step whose outcome the page could
// not have. They are not frozen, as that would break `F.prototype.toString = …`: every write is checked instead.
import { HOST } from '../protocol.ts';
import { guard, guardConstructor, installGuards, replace } from '../realm/guards.ts';
import { descriptorOf, ownKeys, prototypeOf, textOf } from '../realm/originals.ts';
import { builtIns, isBuiltIn } from '../realm/shared.ts';
import { installUrl } from '../realm/url.ts';
import { isObject } from '../realm/values.ts';
import { touch } from '../realm/verdict.ts';
import { hiddenParts, proxies, Tracer } from './tracer.ts';

/** Set while the program's code runs, and not while the observer does its own work with the same built-ins. */
export const running: { tracer?: Tracer } = {};

/** At the end of a path: the object was frozen or sealed. */
const LOCKED = '\x02';

const words = (list: string): string[] => list.split(' ');
const keyOf = (key: unknown): string | null => (typeof key === 'string' ? key : null);
const leftToThePage = (): undefined => void (running.tracer && touch('changesBuiltIn'));

/** The tracer has lists and Maps of its own, whose changes must not come back to it. */
export function quietly<Result>(work: (tracer: Tracer) => Result): Result | undefined {
  const { tracer } = running;
  if (!tracer) return undefined;
  running.tracer = undefined;
  try {
    return work(tracer);
  } finally {
    running.tracer = tracer;
  }
}

function reportWrites(): void {
  const onSelf = (owner: object, names: string[]): void => {
    for (const name of names) guard(owner, name, (_, self) => quietly((tracer) => tracer.write(self)));
  };
  const setters = (owner: object): string[] =>
    Object.getOwnPropertyNames(owner).filter((name) => name.startsWith('set'));
  onSelf(Array.prototype, words('push pop shift unshift splice sort reverse fill copyWithin'));
  onSelf(prototypeOf(Uint8Array.prototype), words('set sort reverse fill copyWithin'));
  for (const { prototype } of [Map, Set, WeakMap, WeakSet])
    onSelf(prototype, words('add delete clear getOrInsert getOrInsertComputed'));
  for (const { prototype } of [Date, DataView]) onSelf(prototype, setters(prototype));
  onSelf(URLSearchParams.prototype, words('append delete set sort'));
  for (const [key, { get, set }] of Object.entries(Object.getOwnPropertyDescriptors(URL.prototype))) {
    // Its parts change together.
    const report = function (this: URL, value: unknown): void {
      quietly((tracer) => tracer.write(this));
      set!.call(this, value);
    };
    if (set) Object.defineProperty(URL.prototype, key, { get, set: report });
  }
  onSelf(Object.prototype, words('__defineGetter__ __defineSetter__'));
  onSelf(RegExp.prototype, ['compile']);
  const iterators = [[].values(), ''[Symbol.iterator](), new Map().keys(), new Set().keys(), ''.matchAll(/(?:)/g)];
  // A guard on the `next` of an array's iterator would slow every loop, so one that outlives its step is not followed.
  for (const iterator of iterators) ITERATOR_PROTOTYPES.add(prototypeOf(iterator));
  onSelf(prototypeOf(function* () {}).prototype, words('next return throw'));
  for (const { prototype } of [Map, WeakMap]) {
    guard(prototype, 'set', ([key], self) =>
      quietly((tracer) => tracer.write(self, null, !(self as Map<unknown, unknown>).has(key))),
    );
  }
  replace(
    WeakMap.prototype,
    'get',
    (get) =>
      function (this: unknown, key) {
        const value = get.call(this, key);
        if (isObject(value)) quietly((tracer) => tracer.field(this as object, value));
        return value;
      },
  );

  const onFirst = (owner: object, names: string, keys: (args: unknown[]) => (string | null)[]): void => {
    for (const name of words(names))
      guard(owner, name, (args) => quietly((tracer) => keys(args).forEach((key) => tracer.write(args[0], key))));
  };
  const keysIn = (source: unknown): (string | null)[] =>
    proxies.has(source as object) ? [null] : ownKeys(Object(source)).map(keyOf);
  for (const owner of [Object, Reflect]) {
    onFirst(owner, 'set defineProperty deleteProperty', ([, key]) => [keyOf(key)]);
    onFirst(owner, 'assign defineProperties', ([, ...sources]) => sources.flatMap(keysIn));
    onFirst(owner, 'setPrototypeOf', () => [null]);
    onFirst(owner, 'freeze seal preventExtensions', () => [LOCKED]);
  }
}

/** The prototypes of the built-in iterators. */
export const ITERATOR_PROTOTYPES = new Set<unknown>();

function reportHiddenParts(): void {
  replace(
    Function.prototype,
    'bind',
    (bind) =>
      function (this: unknown, ...args) {
        const bound = Reflect.apply(bind, this, args) as object;
        quietly(() => hiddenParts.set(bound, [this, ...args]));
        return bound;
      },
  );
  globalThis.Proxy = new Proxy(Proxy, {
    construct(target, args): object {
      const proxy = Reflect.construct(target, args) as object;
      quietly(() => hiddenParts.set(proxy, args) && proxies.add(proxy));
      return proxy;
    },
  });
}

function endAtWhatComesLater(): void {
  guardConstructor('Promise', leftToThePage);
  guardConstructor('Function', leftToThePage, leftToThePage as () => never);
  guard(Promise.prototype, 'then', leftToThePage);
  guard(Proxy, 'revocable', leftToThePage);
  for (const name of words('resolve reject all allSettled any race withResolvers try'))
    guard(Promise, name, leftToThePage);
  // Libraries compare a function's text with that of a built-in. Any other's has our hooks in it.
  replace(
    Function.prototype,
    'toString',
    () =>
      function (this: unknown) {
        if (isBuiltIn(this)) return `function ${(this as () => void).name}() { [native code] }`;
        // Step 0 loads the packages, which copy a function's text to its wrapper, and cannot count on any.
        return running.tracer && running.tracer.step > 0
          ? touch('readsFunctionText', 'toString')
          : textOf(this as object);
      },
  );
}

/** A package may note the time as it loads, as lodash does. What later steps change can still be seen, but no value. */
function lendTheClockToPackages(): void {
  replace(Date, 'now', (forbidden) => () => {
    if (running.tracer?.step !== 0) return forbidden.call(Date);
    running.tracer.hasLentClock = true;
    return 0;
  });
}

function listBuiltIns(roots: unknown[]): void {
  for (const value of roots) {
    if (!isObject(value) || isBuiltIn(value)) continue;
    builtIns.add(value);
    roots.push(prototypeOf(value));
    for (const key of ownKeys(value)) {
      const property = descriptorOf(value, key)!;
      roots.push(property.value, property.get, property.set);
    }
  }
}

installUrl();
Reflect.deleteProperty(globalThis, HOST);
installGuards();
lendTheClockToPackages();
reportHiddenParts();
endAtWhatComesLater();
reportWrites();
listBuiltIns([
  globalThis,
  ...ITERATOR_PROTOTYPES,
  ...[function* () {}, async function () {}, async function* () {}].map(prototypeOf),
]);
