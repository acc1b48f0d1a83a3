// Built-in objects that hold no other objects. Their contents are read from the engine's own slots, or quoted as
// data, so an overridden method or property cannot put code in the output.

import { put, putString } from './output.ts';

/** The name of the built-in class that `value` claims to be, in this realm or another; else its tag or `Object`. */
export function kindOf(value: object): string {
  if (value instanceof Date) return 'Date';
  if (value instanceof Map) return 'Map';
  if (value instanceof Set) return 'Set';
  if (value instanceof RegExp) return 'RegExp';
  if (value instanceof Error) return 'Error';
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Whether `{}` would silently lose what an object of this kind holds. */
export function isOpaque(value: object, kind: string): boolean {
  return (
    /^(Promise$|Weak(Map|Set|Ref)$|Intl\.)|^(Async)?Generator$| Iterator$|^Iterator/.test(kind) ||
    (kind !== 'Object' && Object.hasOwn(globalThis, kind) && !Object.keys(value).length)
  );
}

/** The primitive inside `new Number(1)` and its like, as in JSON; any other object is returned. */
export function unbox(value: object, kind: string): unknown {
  const box = [Number, String, Boolean, BigInt].find((type) => type.name === kind);
  try {
    return box ? (box.prototype.valueOf as () => unknown).call(value) : value;
  } catch {
    return value;
  }
}

export function putNumber(value: number): void {
  put(Object.is(value, -0) ? '-0' : '' + value);
}

function putTypedArray(name: string, array: object): void {
  put(`new ${name}([`);
  Uint8Array.prototype.forEach.call(array, (element: number | bigint, index) => {
    if (index) put(',');
    if (typeof element === 'bigint') put(`${element}n`);
    else putNumber(element);
  });
  put('])');
}

/** Does the reading for a built-in, and gives the step that puts it. Throws for an object that only claims its kind. */
function readBuiltIn(value: object, kind: string, unsafe: boolean): (() => void) | undefined {
  const construct = (argument: string, end: string, keepMarkup: boolean) => () => {
    put(`new ${kind}(`);
    putString(argument, keepMarkup);
    put(end);
  };
  if (kind === 'Date') {
    const time = Date.prototype.getTime.call(value);
    return () => put(time === time ? `new Date("${new Date(time).toISOString()}")` : 'new Date(NaN)');
  }
  if (kind === 'RegExp') {
    const { source, flags } = new RegExp(value as RegExp);
    return construct(source, `, "${flags.replace(/\W/g, '')}")`, false);
  }
  if (kind === 'URL') return construct(''.concat((value as URL).href.valueOf()), ')', unsafe);
  if (kind === 'URLSearchParams') return construct(`${Object.getPrototypeOf(value).toString.call(value)}`, ')', unsafe);

  const typedName = Reflect.get(Uint8Array.prototype, Symbol.toStringTag, value);
  if (typedName) return () => putTypedArray(typedName, value);
  const isView = ArrayBuffer.isView(value);
  if (isView || kind === 'ArrayBuffer') {
    const slot = (name: string): never =>
      Reflect.get((isView ? DataView : ArrayBuffer).prototype, name, value) as never;
    const bytes = new Uint8Array(
      isView ? slot('buffer') : (value as never),
      isView ? slot('byteOffset') : 0,
      slot('byteLength'),
    );
    return () => {
      if (isView) put('new DataView(');
      putTypedArray('Uint8Array', bytes);
      put(isView ? '.buffer)' : '.buffer');
    };
  }
}

/** Puts `value` if it is one of these built-ins, and says whether it was. */
export function putBuiltIn(value: object, kind: string, unsafe: boolean): boolean {
  let putIt;
  try {
    putIt = readBuiltIn(value, kind, unsafe);
  } catch {
    return false;
  }
  putIt?.();
  return !!putIt;
}
