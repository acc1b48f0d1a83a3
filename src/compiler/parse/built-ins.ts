export const TYPED_ARRAYS = [
  ...['Int8Array', 'Uint8Array', 'Uint8ClampedArray', 'Int16Array', 'Uint16Array', 'Int32Array', 'Uint32Array'],
  ...['Float32Array', 'Float64Array', 'BigInt64Array', 'BigUint64Array'],
];

const words = (list: string): string[] => list.split(/\s+/).filter(Boolean);

/**
 * The globals that static code may use, each with the members it may name. All exist in every supported Node version,
 * so that testing for a newer one is never answered by the build's engine.
 */
export const BUILT_INS: ReadonlyMap<string, string[]> = new Map([
  ...words(`undefined NaN Infinity isFinite isNaN parseFloat parseInt decodeURI decodeURIComponent encodeURI
    encodeURIComponent Boolean Map Set RegExp DataView URL URLSearchParams Error AggregateError EvalError RangeError
    ReferenceError SyntaxError TypeError URIError`).map((name): [string, string[]] => [name, []]),
  ...TYPED_ARRAYS.map((name): [string, string[]] => [name, words('from of BYTES_PER_ELEMENT')]),
  ['Array', words('from of isArray')],
  ['ArrayBuffer', words('isView')],
  ['BigInt', words('asIntN asUintN')],
  ['Date', words('UTC parse')],
  ['JSON', words('parse stringify')],
  ['Reflect', words('ownKeys has')],
  ['String', words('fromCharCode fromCodePoint raw')],
  ['Symbol', words('for iterator toPrimitive toStringTag')],
  [
    'Number',
    words(`EPSILON MAX_SAFE_INTEGER MAX_VALUE MIN_SAFE_INTEGER MIN_VALUE NaN NEGATIVE_INFINITY POSITIVE_INFINITY
      isFinite isInteger isNaN isSafeInteger parseFloat parseInt`),
  ],
  [
    'Object',
    words(`assign create defineProperty defineProperties entries freeze fromEntries getOwnPropertyNames
      getOwnPropertySymbols getPrototypeOf hasOwn is isFrozen keys values`),
  ],
  [
    'Math',
    words(`E LN10 LN2 LOG10E LOG2E PI SQRT1_2 SQRT2 abs acos acosh asin asinh atan atan2 atanh cbrt ceil clz32 cos cosh
      exp expm1 floor fround hypot imul log log10 log1p log2 max min pow round sign sin sinh sqrt tan tanh trunc`),
  ],
]);

export function isStaticBuiltIn(name: string, member: string | undefined): boolean {
  const members = BUILT_INS.get(name);
  return members !== undefined && (member === undefined || member === 'prototype' || members.includes(member));
}

/** Global functions that change their first argument. */
export const MUTATORS =
  /^(Object\.(assign|definePropert(y|ies)|setPrototypeOf)|Reflect\.(set|defineProperty|deleteProperty|setPrototypeOf))$/;

/** Global functions that neither change their arguments nor keep or return any part of them. */
export const READERS = new RegExp(
  `^(${words(`String Number Boolean BigInt Date RegExp URL URLSearchParams parseInt parseFloat isNaN isFinite
    (en|de)codeURI(Component)? Array.isArray Object.(keys|hasOwn|is|isFrozen|getOwnPropertyNames)
    (Math|Number|console).\\w+`).join('|')})$`,
);

/** What a built-in method of an array, Map or Set does with the items. */
export interface MethodFlow {
  /** `mapped` is a list of whatever the callback returns; `reduced` is that value itself. */
  returns?: 'item' | 'items' | 'nested' | 'entries' | 'receiver' | 'mapped' | 'reduced';
  /** What the callback's parameters receive, in order. A Map's or Set's `forEach` passes an item second too. */
  callback?: ('item' | 'index' | 'receiver')[];
  mutates?: true;
}

const indexed: MethodFlow['callback'] = ['item', 'index', 'receiver'];
const flows = (names: string, flow: MethodFlow): [string, MethodFlow][] => words(names).map((name) => [name, flow]);

export const METHOD_FLOWS: ReadonlyMap<string, MethodFlow> = new Map([
  ...flows(
    `includes indexOf lastIndexOf join has hasOwnProperty toString toJSON toISOString getTime
    getUTCFullYear getUTCMonth getUTCDate getUTCDay getUTCHours getUTCMinutes getUTCSeconds toUTCString`,
    {},
  ),
  ...flows('at get', { returns: 'item' }),
  ...flows('slice concat values keys toReversed toSpliced with', { returns: 'items' }),
  ...flows('flat', { returns: 'nested' }),
  ...flows('entries', { returns: 'entries' }),
  ...flows('forEach', { callback: ['item', 'item', 'receiver'] }),
  ...flows('some every findIndex findLastIndex', { callback: indexed }),
  ...flows('find findLast', { callback: indexed, returns: 'item' }),
  ...flows('filter', { callback: indexed, returns: 'items' }),
  ...flows('map', { callback: indexed, returns: 'mapped' }),
  ...flows('flatMap', { callback: indexed, returns: 'reduced' }),
  ...flows('reduce reduceRight', { callback: ['item', 'item', 'index', 'receiver'], returns: 'reduced' }),
  ...flows('toSorted', { callback: ['item', 'item'], returns: 'items' }),
  ...flows('sort', { callback: ['item', 'item'], returns: 'receiver', mutates: true }),
  ...flows('reverse splice add set fill copyWithin', { returns: 'receiver', mutates: true }),
  ...flows('pop shift', { returns: 'item', mutates: true }),
  ...flows('push unshift delete clear', { mutates: true }),
]);

/** String methods that take a RegExp and leave it as they found it. */
export const PATTERN_METHODS = /^(replace|replaceAll|match|matchAll|search|split)$/;
