// The prefixes and tags of the `/s14e` format.

export const PLAIN_PREFIX = 'S14EDATA_1 ';
export const LZ4_PREFIX = 'S14EDATA/lz4_1 ';

// Where a type has a small and a long form, the tag of the long one follows that of the small one.
export const STRING = 1;
export const LONG_STRING = 2;
export const ZERO = 3;
export const POSITIVE = 4;
export const NEGATIVE = 5;
export const LONG_POSITIVE = 6;
export const LONG_NEGATIVE = 7;
export const BIGINT = 8;
export const NEGATIVE_BIGINT = 9;
export const FALSE = 10;
export const TRUE = 11;
export const NULL = 12;
export const UNDEFINED = 13;
export const FLOAT = 14;
export const BOXED_NUMBER = 15;
export const BOXED_BIGINT = 16;
export const BOXED_BOOLEAN = 17;
export const BOXED_STRING = 18;
export const REGEXP = 19;
export const DATE = 20;
export const REFERENCE = 21;
export const OBJECT = 22;
export const LONG_OBJECT = 23;
export const ARRAY = 24;
export const LONG_ARRAY = 25;
export const SET = 26;
export const LONG_SET = 27;
export const MAP = 28;
export const LONG_MAP = 29;
export const BUFFER = 30;
export const FIRST_VIEW = 31;

/** The views, in the order of their tags. */
export const VIEWS = [
  'Int8Array',
  'Uint8Array',
  'Uint8ClampedArray',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'Float32Array',
  'Float64Array',
  'DataView',
] as const;
