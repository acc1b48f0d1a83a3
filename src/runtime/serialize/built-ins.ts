// How built-in objects are rebuilt. Whatever is read from one is written as data, so an overridden method or property
// cannot put code in the output.

import { hasPattern, itemsOf, trueDate } from '../values/contents.ts';
import { hasElement } from '../values/holes.ts';
import { MAX_SLICED_LENGTH } from './limits.ts';
import { putString } from './output.ts';
import type { Part, Recipe, Step } from './recipe.ts';

function quoted(string: string, unsafe?: boolean): Step {
  return () => putString(string, unsafe);
}

/** The recipe for an object of this kind, if it is one that can be rebuilt. */
export function recipeFor(value: object, kind: string, unsafe: boolean): Recipe | undefined {
  if (kind === 'Date') {
    const date = trueDate(value);
    // The engine's own text for a date needs no escaping.
    const isValid = !isNaN(Date.prototype.getTime.call(date));
    return [isValid ? ['new Date("', Date.prototype.toISOString.call(date), '")'] : ['new Date(NaN)']];
  }
  if (kind === 'Map') return [['new Map(', itemsOf(value, kind), ')'], 'new Map([])'];
  if (kind === 'Set') return [['new Set(', itemsOf(value, kind), ')'], 'new Set([])'];
  if (kind === 'RegExp') {
    if (!hasPattern(value)) return;
    // A copy is made from the engine's own slots. As in serialize-javascript, it is escaped even with `unsafe`.
    const { source, flags } = new RegExp(value);
    return [[`new ${kind}(`, quoted(source), ', ', quoted(flags), ')']];
  }
  if (kind === 'URL' || kind === 'URLSearchParams') {
    return [[`new ${kind}(`, quoted(`${kind === 'URL' ? (value as URL).href : value}`, unsafe), ')']];
  }
  if (kind === 'Error') return errorRecipe(value as AggregateError, unsafe);
  if (kind === 'ArrayBuffer') return [['new Uint8Array(', new Uint8Array(value as ArrayBuffer), ').buffer']];
  if (kind === 'DataView') {
    const view = value as DataView;
    return [
      ['new DataView(new Uint8Array(', new Uint8Array(view.buffer, view.byteOffset, view.byteLength), ').buffer)'],
    ];
  }
  const typedArray = Reflect.get(Uint8Array.prototype, Symbol.toStringTag, value);
  return typedArray && [[`new ${typedArray}(`, value, ')']];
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
    return [[callee, members, ')'], '[]'];
  }
}

/** An error becomes its nearest built-in class, with its own members but never its stack. */
function errorRecipe(error: AggregateError, unsafe: boolean): Recipe {
  let type = 'Error';
  for (let parent = error; (parent = Object.getPrototypeOf(parent));) {
    type = /^(Aggregate|Eval|Range|Reference|Syntax|Type|URI)Error$/.exec(parent.constructor?.name)?.[0] ?? type;
  }
  if (type === 'AggregateError' && !Array.isArray(error.errors)) type = 'Error';
  const members = [...Object.keys(error), 'name']
    .filter((key) => !/^(stack|message|cause|__proto__)$/.test(key))
    .map((key) => [key, error[key as keyof Error]])
    .filter(([key, value]) => key !== 'name' || value !== type);
  const parts: Part[] = [
    `${members.length ? 'Object.assign(' : ''}new ${type}(`,
    ...(type === 'AggregateError' ? [[...error.errors], ','] : []),
    quoted(`${error.message}`, unsafe),
    ...(Object.hasOwn(error, 'cause') ? [',', { cause: error.cause }] : []),
    ...(members.length ? ['),', Object.fromEntries(members)] : []),
    ')',
  ];
  return [parts, `new ${type}([])`];
}
