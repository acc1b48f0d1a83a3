// Most scripts get a few strings and numbers, or a small record of them, and setting up the walk would take longer than
// writing those. This gives the walk's text for them. It runs no getter and no `toJSON`, so it can give up at any point.

import { collect, putString } from '../serialize/output.ts';
import type { Sources } from '../serialize/write.ts';

/** More members than this are left to the walk, which is faster on long text. */
const MAX_MEMBERS = 24;
const MAX_STRING_LENGTH = 200;
// eslint-disable-next-line no-control-regex -- these are the characters that the walk may escape
const NEEDS_ESCAPE = /["\\/<>$\0-\x1f\u2028\u2029\ud800-\udfff]/;

interface Attempt {
  linker: Sources | undefined;
  objects: object[];
  membersLeft: number;
}

/** The arguments with commas between them, or `undefined` if they are not small and plain. */
export function smallArguments(args: unknown[], linker: Sources | undefined): string | undefined {
  const attempt: Attempt = { linker, objects: [], membersLeft: MAX_MEMBERS };
  let text = '';
  for (let i = 0; i < args.length; i++) {
    const argument = valueText(args[i], attempt);
    if (argument === undefined) return undefined;
    text += i ? `,${argument}` : argument;
  }
  return text;
}

function valueText(value: unknown, attempt: Attempt): string | undefined {
  if (typeof value === 'string') return stringText(value);
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : `${value}`;
  if (typeof value === 'boolean' || value === null || value === undefined) return `${value}`;
  if (typeof value !== 'object' || 'toJSON' in value || attempt.objects.includes(value)) return undefined;

  const isArray = Array.isArray(value);
  if (!isArray && (Object.getPrototypeOf(value) !== Object.prototype || Symbol.toStringTag in value)) return undefined;
  if (attempt.linker?.referenceTo?.(value) !== undefined) return undefined;
  attempt.objects.push(value);
  return isArray ? arrayText(value, attempt) : recordText(value as Record<string, unknown>, attempt);
}

/** Whether reading a member runs no code. A hole is no member. */
function isData(object: object, key: PropertyKey): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  return descriptor !== undefined && !descriptor.get;
}

function stringText(string: string): string | undefined {
  if (string.length > MAX_STRING_LENGTH) return undefined;
  return NEEDS_ESCAPE.test(string) ? collect(() => putString(string)) : `"${string}"`;
}

function arrayText(array: unknown[], attempt: Attempt): string | undefined {
  if ((attempt.membersLeft -= array.length) < 0) return undefined;
  let text = '[';
  for (let i = 0; i < array.length; i++) {
    if (!isData(array, i)) return undefined;
    const element = valueText(array[i], attempt);
    if (element === undefined) return undefined;
    text += i ? `,${element}` : element;
  }
  return `${text}]`;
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
