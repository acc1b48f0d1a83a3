// Built-ins as they are before the guards replace them, for the realm's own bookkeeping.

export const { freeze, isExtensible, isFrozen, preventExtensions, defineProperty, setPrototypeOf } = Object;
export const { getOwnPropertyDescriptor: descriptorOf, getPrototypeOf: prototypeOf } = Object;
export const { ownKeys } = Reflect;
export const RawBytes = Uint8Array;

const { toString: functionText } = Function.prototype;
export const textOf = (fn: object): string => functionText.call(fn);
