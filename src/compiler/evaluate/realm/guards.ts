// Makes each built-in whose answer could differ at run time end the evaluation.
import { TYPED_ARRAYS } from '../../parse/built-ins.ts';
import type { Touch } from '../protocol.ts';
import { fail, touch, verdict } from './verdict.ts';

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Members = Record<string, Method>;

const globals = globalThis as unknown as Record<string, Members & Method & { prototype: Members }>;

const ZONE_FREE_DATE_MEMBER = /UTC|^(constructor|getTime|setTime|valueOf|toISOString|toJSON)$/;
const ZONED_TEXT = /\d:\d\d(:\d\d(\.\d+)?)? ?(Z|GMT|UTC|(GMT|UTC)?[+-]\d\d:?\d\d)$/;

/** Puts what `wrap` makes of a built-in method in its place, under the same name and length. */
export function replace(owner: object, name: string, wrap: (original: Method) => Method): void {
  const holder = owner as Members;
  const original = holder[name];
  if (typeof original !== 'function') return;
  holder[name] = Object.defineProperties(wrap(original), { name: { value: name }, length: { value: original.length } });
}

/** Runs `check` before each call of a built-in. Unlike a proxy, a method costs the writers next to nothing. */
export function guard(owner: object, name: string, check: (args: unknown[], self: unknown) => void): void {
  replace(
    owner,
    name,
    (original) =>
      ({
        guarded(this: unknown, ...args: unknown[]): unknown {
          check(args, this);
          return Reflect.apply(original, this, args);
        },
      }).guarded,
  );
}

function forbid(holder: object, names: string[], what: Touch): void {
  for (const name of names) guard(holder, name, () => touch(what, name));
}

export function guardConstructor(name: string, check: (args: unknown[]) => void, onCall?: () => never): void {
  const type = globals[name];
  const proxy = new Proxy(type, {
    apply: onCall,
    construct(target, args, newTarget): object {
      check(args);
      return Reflect.construct(target, args, newTarget === proxy ? target : newTarget) as object;
    },
  });
  globals[name] = proxy;
  Object.defineProperty(type.prototype, 'constructor', { value: proxy });
}

function guardDates(): void {
  const { parse } = Date;
  const checkText = (text: unknown): void => {
    if (typeof text !== 'string') touch('makesDateFromObject', 'Date');
    const time = parse(text);
    // A date with no time of day is in UTC, provided that it is read as ISO text.
    const isUtcDay = (): boolean => /^\d{4}(-\d\d){0,2}$/.test(text) && new Date(time).toISOString().startsWith(text);
    if (!Number.isNaN(time) && !ZONED_TEXT.test(text) && !isUtcDay()) touch('dependsOnTimeZone', 'Date');
  };
  const local = Object.getOwnPropertyNames(Date.prototype).filter((name) => !ZONE_FREE_DATE_MEMBER.test(name));
  forbid(Date.prototype, local, 'dependsOnTimeZone');
  forbid(Date, ['now'], 'readsClock');
  guard(globals.Date, 'parse', ([text]) => checkText(text));
  guardConstructor(
    'Date',
    (args) => {
      const [value] = args;
      if (args.length === 0) touch('readsClock', 'Date');
      if (args.length > 1) touch('dependsOnTimeZone', 'Date');
      if (typeof value === 'string' || (Object(value) === value && !(value instanceof Date))) checkText(value);
    },
    () => touch('readsClock', 'Date'),
  );
}

/** The heap limit does not see buffers, so each one is counted when it is asked for. */
function guardBuffers(): void {
  const spend = (bytes: number): void => {
    verdict.bufferBytesLeft -= bytes > 0 ? bytes : 0;
    if (verdict.bufferBytesLeft < 0) fail({ kind: 'limit', option: 'maxMemoryMb' });
  };
  const lengthOf = (source: unknown): number => {
    if (Object(source) !== source) return Number(source);
    if (source instanceof ArrayBuffer) return 0;
    if (Array.isArray(source) || ArrayBuffer.isView(source)) return (source as unknown[]).length;
    // Reading it here would run a getter once too often.
    const length: unknown = Object.getOwnPropertyDescriptor(source, 'length')?.value;
    if (typeof length === 'number') return length;
    return source instanceof Set ? source.size : touch('fillsUnknownSize');
  };
  const prototype = Object.getPrototypeOf(Uint8Array.prototype) as Members;
  for (const name of ['toReversed', 'toSorted', 'with']) {
    guard(prototype, name, (_, self) => spend((self as Uint8Array).byteLength));
  }
  forbid(ArrayBuffer.prototype, ['resize', 'transfer', 'transferToFixedLength'], 'resizesBuffer');
  for (const name of TYPED_ARRAYS) {
    const size = Number(globals[name].BYTES_PER_ELEMENT);
    guardConstructor(name, ([source]) => spend(size * lengthOf(source)));
  }
  guardConstructor('ArrayBuffer', ([length]) => spend(lengthOf(length)));
}

/** Makes every built-in whose answer depends on the run end the evaluation. */
export function installGuards(): void {
  guardDates();
  guardBuffers();
  forbid(Math, ['random'], 'isRandom');
  forbid(Function.prototype, ['toString'], 'readsFunctionText');
  forbid(Object.prototype, ['__lookupGetter__', '__lookupSetter__'], 'inspectsAccessor');
  for (const { prototype } of [Object, String, Number, BigInt, Array, Object.getPrototypeOf(Uint8Array)]) {
    const names = Object.getOwnPropertyNames(prototype).filter((name) => /locale/i.test(name));
    forbid(prototype, names, 'dependsOnLocale');
  }
  for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(RegExp))) {
    const legacy = (): never => touch('readsLastMatch', 'RegExp');
    if (get) Object.defineProperty(RegExp, name, { get: legacy, set: legacy });
  }
  Error.prepareStackTrace = () => touch('readsStack', 'stack');
}
