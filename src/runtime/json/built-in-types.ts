// How `/json` stores each built-in type.
import { Refusal, readBuiltIn } from '../refusal.ts';
import { itemsOf, patternOf } from '../values/contents.ts';
import { isoDate } from '../values/iso-date.ts';
import { bytesOf } from '../values/type-name.ts';

/** How a type becomes the `__value__` of a tag, and back. */
export interface Codec {
  // Methods, so that an implementation may name narrower types for its parameters.
  toJSON?(value: unknown): unknown;
  fromJSON?(value: unknown): unknown;
}

type Elements = ArrayLike<number | bigint>;
type TypedArrayConstructor = { from(items: unknown[]): Elements };

const TYPED_ARRAY = /^(?:(?:Int|Uint)(?:8|16|32)|Uint8Clamped|Float(?:16|32|64)|Big(?:Int|Uint)64)Array$/;
/** An ordinary array much longer than this ends the process in V8. */
const MAX_ELEMENTS = 2 ** 26;
const NOT_FINITE = /^(?:NaN|-?Infinity)$/;
const ISO_DATE =
  /^(?:\d{4}|[+-]\d{6})-(?!02-3|(?:0[469]|11)-31)\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/;

function demand(holds: boolean, what: string): asserts holds {
  if (!holds) throw new Refusal(`expected ${what}`);
}

function list(value: unknown): unknown[] {
  demand(Array.isArray(value), 'an array');
  return value;
}

function pairs(value: unknown): [unknown, unknown][] {
  const isPair = (item: unknown): boolean => Array.isArray(item) && item.length === 2;
  demand(list(value).every(isPair), 'an array of [key, value] pairs');
  return value as [unknown, unknown][];
}

function text(value: unknown, shape?: RegExp, what = 'a string'): string {
  demand(typeof value === 'string' && (!shape || shape.test(value)), what);
  return value;
}

/** Runs a constructor that checks its own input. */
function attempt<Result>(what: string, build: () => Result): Result {
  try {
    return build();
  } catch {
    throw new Refusal(`expected ${what}`);
  }
}

function readBigInt(value: unknown): bigint {
  return BigInt(text(value, /^-?\d+$/, 'the digits of an integer'));
}

function readNotFinite(value: unknown): number {
  return Number(text(value, NOT_FINITE, 'a number'));
}

function writeElements(array: Elements): unknown[] {
  if (array.length > MAX_ELEMENTS)
    throw new Refusal(`Cannot serialize more than ${MAX_ELEMENTS} elements of binary data`);
  const items: unknown[] = [];
  for (let i = 0; i < array.length; i++) items.push(Number.isFinite(array[i]) ? array[i] : `${array[i]}`);
  return items;
}

function readElements(type: string, value: unknown): Elements {
  const isFloat = type.startsWith('Float');
  const read = type.startsWith('Big') ? readBigInt : readNotFinite;
  // `deserializable` stores a Node.js Buffer as a Uint8Array that holds the result of the Buffer's toJSON.
  const stored = value as { type?: unknown; data?: unknown } | null;
  const items = list(type === 'Uint8Array' && stored?.type === 'Buffer' ? stored.data : value).map((item) =>
    typeof item === 'number' && read !== readBigInt ? item : read(item),
  );
  const array = (Reflect.get(globalThis, type) as TypedArrayConstructor).from(items);
  demand(isFloat || items.every((item, i) => item === array[i]), 'integers in the range of the type');
  return array;
}

function readBuffer(value: unknown): ArrayBufferLike {
  return (readElements('Uint8Array', value) as Uint8Array).buffer;
}

function writeBytes(value: ArrayBuffer | DataView): unknown[] {
  return writeElements(bytesOf(value));
}

function writer<Value>(type: string, read: (value: Value, type: string) => unknown): (value: Value) => unknown {
  return (value) => readBuiltIn(value, type, read);
}

/** SQL has a space for the `T`, and may leave out an offset's minutes. Engines read those forms each in its own way. */
function strictIso(date: string): string {
  return date.endsWith('Z') && !date.includes(' ') ? date : date.replace(' ', 'T').replace(/T.*[+-]\d\d$/, '$&:00');
}

/** `new Date` alone finds a date in almost any text, and moves a day that does not exist into the next month. */
function readDate(value: unknown): Date {
  if (value === null) return new Date(NaN);
  const date = new Date(typeof value === 'number' ? value : strictIso(text(value, ISO_DATE, 'a date')));
  demand(!Number.isNaN(date.getTime()), 'a date');
  if (typeof value === 'string' && value.includes('-02-29')) {
    const year = parseInt(value, 10);
    demand(year % (year % 100 ? 4 : 400) === 0, 'a date');
  }
  return date;
}

const CODECS: Record<string, Codec> = {
  Map: { toJSON: /* @__PURE__ */ writer('Map', itemsOf), fromJSON: (value) => new Map(pairs(value)) },
  Set: { toJSON: /* @__PURE__ */ writer('Set', itemsOf), fromJSON: (value) => new Set(list(value)) },
  Date: { toJSON: /* @__PURE__ */ writer('Date', isoDate), fromJSON: readDate },
  RegExp: {
    toJSON: /* @__PURE__ */ writer('RegExp', (pattern: RegExp) => `/${patternOf(pattern).join('/')}`),
    fromJSON(value) {
      const literal = text(value);
      const end = literal.lastIndexOf('/');
      demand(literal[0] === '/' && end > 0, 'a regular expression');
      return attempt('a regular expression', () => new RegExp(literal.slice(1, end), literal.slice(end + 1)));
    },
  },
  URL: {
    toJSON: /* @__PURE__ */ writer('URL', (url: URL) => url.href),
    fromJSON: (value) => attempt('a URL', () => new URL(text(value))),
  },
  URLSearchParams: {
    toJSON: /* @__PURE__ */ writer('URLSearchParams', String),
    fromJSON: (value) => new URLSearchParams(text(value)),
  },
  BigInt: { toJSON: (value: bigint) => `${value}`, fromJSON: readBigInt },
  ArrayBuffer: { toJSON: writeBytes, fromJSON: readBuffer },
  DataView: { toJSON: writeBytes, fromJSON: (value) => new DataView(readBuffer(value)) },
  // The writer makes these two itself: for numbers that JSON lacks, and for users' data that looks like a tag.
  Number: { fromJSON: readNotFinite },
  Object: {
    fromJSON(value) {
      const hasTextKey = ([key]: [unknown, unknown]): boolean => typeof key === 'string';
      demand(pairs(value).every(hasTextKey), 'keys that are strings');
      return Object.fromEntries(value as [string, unknown][]);
    },
  },
};

export function builtInCodec(type: string): Codec | undefined {
  if (Object.hasOwn(CODECS, type)) return CODECS[type];
  if (!TYPED_ARRAY.test(type)) return undefined;
  return { toJSON: writeElements, fromJSON: type in globalThis ? (value) => readElements(type, value) : undefined };
}
