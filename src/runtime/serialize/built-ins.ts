// How built-in objects are rebuilt. Whatever is read from one is written as data, so an overridden method or property
// cannot put code in the output.

import { itemsOf, trueDate } from '../values/contents.ts';
import { hasElement } from '../values/holes.ts';

/** `slice` visits every index, so the page builds a longer sparse array another way. */
const MAX_SLICED_LENGTH = 10_000_000;

/** An expression in parts: code, then data, then code, and so on. */
export type Recipe = (string | object)[];

/** The recipe for an object of this kind, if it is one that can be rebuilt. */
export function recipeFor(value: object, kind: string): Recipe | undefined {
  if (kind === 'Date') {
    const date = trueDate(value);
    const isValid = !isNaN(Date.prototype.getTime.call(date));
    return isValid ? ['new Date(', Date.prototype.toISOString.call(date), ')'] : ['new Date(NaN)'];
  }
  if (kind === 'Map' || kind === 'Set') return [`new ${kind}(`, itemsOf(value, kind), ')'];
  if (kind === 'RegExp') {
    // A copy is made from the engine's own slots.
    const { source, flags } = new RegExp(value as RegExp);
    return [`new ${kind}(`, source, ', ', flags, ')'];
  }
  if (kind === 'URL' || kind === 'URLSearchParams')
    return [`new ${kind}(`, `${kind === 'URL' ? (value as URL).href : value}`, ')'];
  if (kind === 'Error') return errorRecipe(value as AggregateError);
  if (kind === 'ArrayBuffer') return ['new Uint8Array(', new Uint8Array(value as ArrayBuffer), ').buffer'];
  if (kind === 'DataView') {
    const view = value as DataView;
    return ['new DataView(new Uint8Array(', new Uint8Array(view.buffer, view.byteOffset, view.byteLength), ').buffer)'];
  }
  const typedArray = Reflect.get(Uint8Array.prototype, Symbol.toStringTag, value);
  return typedArray && [`new ${typedArray}(`, value, ')'];
}

export function isIndex(key: string | number): boolean {
  return `${+key >>> 0}` === key;
}

/** The recipe for an array with holes. It looks no further than the first hole, and then only at the content. */
export function sparseRecipe(array: unknown[], polluted: boolean): Recipe | undefined {
  const { length } = array;
  for (let i = 0; i < length; i++) {
    if (hasElement(array, i, polluted)) continue;
    const members: Record<string, unknown> = { length };
    for (const key of Object.keys(array)) if (isIndex(key)) members[key] = array[+key];
    const callee = length > MAX_SLICED_LENGTH ? 'Object.assign([],' : 'Array.prototype.slice.call(';
    return [callee, members, ')'];
  }
}

/** An error becomes its nearest built-in class, with its own members but never its stack. */
function errorRecipe(error: AggregateError): Recipe {
  let type = 'Error';
  for (let parent = error; (parent = Object.getPrototypeOf(parent));) {
    type = /^(Aggregate|Eval|Range|Reference|Syntax|Type|URI)Error$/.exec(parent.constructor?.name)?.[0] ?? type;
  }
  if (type === 'AggregateError' && !Array.isArray(error.errors)) type = 'Error';
  const members = [...Object.keys(error), 'name']
    .filter((key) => !/^(stack|message|cause|__proto__)$/.test(key))
    .map((key) => [key, error[key as keyof Error]])
    .filter(([key, value]) => key !== 'name' || value !== type);
  return [
    `${members.length ? 'Object.assign(' : ''}new ${type}(`,
    ...(type === 'AggregateError' ? [[...error.errors], ','] : []),
    `${error.message}`,
    ...(Object.hasOwn(error, 'cause') ? [',', { cause: error.cause }] : []),
    ...(members.length ? ['),', Object.fromEntries(members)] : []),
    ')',
  ];
}
