// The standard globals that every supported engine has.
export const TYPED_ARRAYS = [
  ...['Int8Array', 'Uint8Array', 'Uint8ClampedArray', 'Int16Array', 'Uint16Array', 'Int32Array', 'Uint32Array'],
  ...['Float32Array', 'Float64Array', 'BigInt64Array', 'BigUint64Array'],
];

export const words = (list: string): string[] => list.split(/\s+/).filter(Boolean);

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
