// A request mostly writes a few strings and numbers, or a small record of them, and setting up the walk takes longer
// than writing those. This gives the walk's text for them, with or without `references`, and `undefined` for all else.
// It runs no getter and no `toJSON`, so it can give up at any point.

import { sourceOf } from '../function-text/source.ts';
import { EXPRESSION, functionText, METHOD } from './functions.ts';
import { collect, putString } from './output.ts';
import type { Sources } from './write.ts';

/** More members than this are left to the walk, which is faster on long text. */
const MAX_MEMBERS = 24;
const MAX_STRING_LENGTH = 200;
// eslint-disable-next-line no-control-regex -- these are the characters that the walk may escape
const NEEDS_ESCAPE = /["\\/<>$\0-\x1f\u2028\u2029\ud800-\udfff]/;

interface Attempt {
  linker: Sources | undefined;
  /** One that comes up again is left to the walk. */
  objects: unknown[];
  membersLeft: number;
}

/** The text of an object or array. */
export function smallRoot(root: unknown, linker: Sources | undefined): string | undefined {
  if (typeof root !== 'object' || root === null || 'toJSON' in root) return undefined;
  return containerText(root, { linker, objects: [root], membersLeft: MAX_MEMBERS });
}

/** The text of a call. */
export function smallCall(fn: object, args: unknown[], linker: Sources | undefined): string | undefined {
  const callee = functionText(sourceOf(fn, linker), false)?.[EXPRESSION];
  const list = callee && listText(args, { linker, objects: [fn], membersLeft: MAX_MEMBERS });
  return list === undefined ? undefined : `(${callee})(${list})`;
}

function valueText(value: unknown, attempt: Attempt): string | undefined {
  if (typeof value === 'string') return stringText(value);
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : `${value}`;
  if (typeof value === 'boolean' || value === null || value === undefined) return `${value}`;
  if (attempt.objects.includes(value)) return undefined;
  attempt.objects.push(value);
  if (typeof value === 'function') return expressionOf(value, attempt);
  if (typeof value !== 'object' || 'toJSON' in value) return undefined;
  return attempt.linker?.referenceTo?.(value) ?? containerText(value, attempt);
}

function stringText(string: string): string | undefined {
  if (string.length > MAX_STRING_LENGTH) return undefined;
  return NEEDS_ESCAPE.test(string) ? collect(() => putString(string)) : `"${string}"`;
}

function expressionOf(fn: object, { linker }: Attempt): string | undefined {
  const text = functionText(sourceOf(fn, linker), false);
  const usesSuper = text?.[METHOD]?.[3];
  return usesSuper ? undefined : text?.[EXPRESSION];
}

function containerText(object: object, attempt: Attempt): string | undefined {
  if (!Array.isArray(object)) return isRecord(object) ? recordText(object, attempt) : undefined;
  if (object.length > attempt.membersLeft) return undefined;
  for (let i = 0; i < object.length; i++) if (!isData(object, i)) return undefined;
  const list = listText(object, attempt);
  return list === undefined ? undefined : `[${list}]`;
}

function listText(items: unknown[], attempt: Attempt): string | undefined {
  if ((attempt.membersLeft -= items.length) < 0) return undefined;
  let text = '';
  for (let i = 0; i < items.length; i++) {
    const item = valueText(items[i], attempt);
    if (item === undefined) return undefined;
    text += i ? `,${item}` : item;
  }
  return text;
}

function recordText(record: Record<string, unknown>, attempt: Attempt): string | undefined {
  const keys = Object.keys(record);
  if ((attempt.membersLeft -= keys.length) < 0) return undefined;
  let text = '';
  for (const key of keys) {
    if (key === '__proto__' || NEEDS_ESCAPE.test(key) || !isData(record, key)) return undefined;
    const member = valueText(record[key], attempt);
    if (member === undefined) return undefined;
    text += `${text ? ',"' : '"'}${key}":${member}`;
  }
  return `{${text}}`;
}

function isRecord(object: object): object is Record<string, unknown> {
  return Object.getPrototypeOf(object) === Object.prototype && !(Symbol.toStringTag in object);
}

/** Whether a member is there, and is read and written without code. */
function isData(object: object, key: PropertyKey): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  return descriptor !== undefined && !descriptor.get && !descriptor.set;
}
