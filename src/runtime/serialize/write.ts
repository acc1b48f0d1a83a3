// The walk: one pass that reads each member once and puts its text.

import { HANDLED_OBJECT } from '../handler/handled-object.ts';
import { isOpaque, kindOf, putBuiltIn, putNumber, unbox } from './built-ins.ts';
import { putAccessor, readFunction } from './functions.ts';
import { collect, offset, put, putCode, putString } from './output.ts';
import { closeCycle, insertLabels, putReference } from './references.ts';
import { type Key, refuse, type Settings, type Walk } from './walk.ts';

const MAX_DEPTH = 1024;
/** Stops a small shared graph that expands exponentially long before the limit on length would. */
const MAX_OBJECTS = 5_000_000;
/** `slice` visits every index, so the page builds a longer sparse array another way. */
const MAX_SLICED_LENGTH = 10_000_000;

/** Like any symbol, left out of an object and `null` in an array. */
const SKIP = Symbol.iterator;

type Members = Record<Key, unknown>;

/** The text of `value`. The `toJSON` of a handler is one of its methods, and is not called. */
export function write(value: unknown, settings: Settings, isHandler?: boolean): string {
  const walk: Walk = {
    linker: settings.linker,
    gap: settings.gap,
    isJSON: settings.isJSON,
    unsafe: settings.unsafe,
    ignoreFunction: settings.ignoreFunction,
    references: settings.references,
    isState: settings.isState,
    newline: '\n',
    objectCount: 0,
    keys: [],
    ancestors: [],
    starts: [],
    seen: settings.references ? new Map() : undefined,
    labels: undefined,
    functions: undefined,
  };
  const text = collect(
    () => {
      const root = isHandler ? value : resolve(walk, value, '');
      putValue(walk, typeof root === 'symbol' ? undefined : root, '');
    },
    (reason) => refuse(walk, reason),
  );
  return insertLabels(walk, text);
}

/** What is written in place of a member: the result of its `toJSON`, or a symbol if nothing is. */
function resolve(walk: Walk, value: unknown, key: Key): unknown {
  if (typeof value === 'object' ? value : walk.isJSON && typeof value === 'bigint') {
    if (walk.isState) value = (value as Members)[HANDLED_OBJECT as never] ?? value;
    const { toJSON } = value as Members;
    if (typeof toJSON === 'function' && (walk.isJSON || !/^(Date|URL|RegExp|Map|Set)$/.test(kindOf(value as object)))) {
      value = toJSON.call(value, `${key}`);
      if (value === undefined) return SKIP;
    }
  }
  return (typeof value === 'function' ? walk.ignoreFunction : value === undefined && walk.isJSON) ? SKIP : value;
}

function putValue(walk: Walk, value: unknown, key: Key): void {
  if (typeof value === 'string') putString(value, walk.unsafe);
  else if (typeof value === 'number') {
    if (walk.isJSON) put(JSON.stringify(value));
    else putNumber(value);
  } else if (typeof value === 'object' ? value : typeof value === 'function') putObject(walk, value as object, key);
  else if (typeof value === 'bigint') {
    if (walk.isJSON) refuse(walk, 'Cannot serialize a BigInt with isJSON', key);
    put(`BigInt("${value}")`);
  } else put(typeof value === 'symbol' ? 'null' : '' + value);
}

function putObject(walk: Walk, value: object, key: Key): void {
  const { keys, ancestors, starts, seen } = walk;
  const depth = ancestors.length;
  let earlier = seen?.get(value);
  for (let i = 0; !seen && i < depth; i++) if (ancestors[i] === value) earlier = starts[i];
  if (earlier !== undefined) {
    if (walk.isJSON && !seen) refuse(walk, 'Cannot serialize a cycle with isJSON', key);
    return putReference(walk, earlier);
  }

  const start = offset();
  seen?.set(value, start);
  if (depth >= MAX_DEPTH) refuse(walk, `The value is nested more than ${MAX_DEPTH} levels deep`, key);
  if (++walk.objectCount > MAX_OBJECTS) {
    refuse(walk, `The output passes ${MAX_OBJECTS} objects; \`references: true\` writes repeated ones once`, key);
  }
  if (typeof value === 'function') return put(readFunction(walk, value, key).expression);

  keys.push(key);
  ancestors.push(value);
  starts.push(start);
  closeCycle(walk, start, putContents(walk, value));
  keys.pop();
  ancestors.pop();
  starts.pop();
}

/** Puts an object of any kind. Returns an expression for an empty one of that kind, in case it holds itself. */
function putContents(walk: Walk, value: object): string {
  if (Array.isArray(value)) {
    putArray(walk, value);
    return '[]';
  }
  const kind = Object.getPrototypeOf(value) === Object.prototype ? 'Object' : kindOf(value);
  if (kind !== 'Object') {
    if (!walk.isJSON) {
      if ((kind === 'Map' || kind === 'Set') && Symbol.iterator in value) {
        putCollection(walk, kind, [...(value as Set<unknown>)]);
        return `new ${kind}`;
      }
      if (kind === 'Error') return putError(walk, value as AggregateError);
      if (putBuiltIn(value, kind, walk.unsafe)) return '';
    }
    const primitive = unbox(value, kind);
    if (primitive !== value) {
      putValue(walk, primitive, '');
      return '';
    }
    if (!walk.isJSON && isOpaque(value, kind)) refuse(walk, `Cannot serialize this ${kind}`);
  }
  putMembers(walk, value as Members);
  return '{}';
}

/** Puts what comes before a member: the opening bracket or a comma, and the indentation. */
function putSeparator(walk: Walk, isFirst: boolean, bracket: number): void {
  putCode(isFirst ? bracket : 0x2c);
  if (walk.gap) put(isFirst ? (walk.newline += walk.gap) : walk.newline);
}

function putEnd(walk: Walk, isEmpty: boolean, bracket: number): void {
  if (isEmpty) putCode(bracket);
  else if (walk.gap) put((walk.newline = walk.newline.slice(0, -walk.gap.length)));
  // In ASCII, a closing bracket is two after its opening one.
  putCode(bracket + 2);
}

function putMembers(walk: Walk, object: Members): void {
  let isEmpty = true;
  for (const key of Object.keys(object)) {
    if (walk.isState) {
      const descriptor: PropertyDescriptor = {
        __proto__: null,
        ...Object.getOwnPropertyDescriptor(object, key),
      } as object;
      for (const kind of ['get', 'set'] as const) {
        if (!descriptor[kind]) continue;
        putSeparator(walk, isEmpty, 0x7b);
        isEmpty = false;
        putAccessor(walk, kind, descriptor[kind], key);
      }
      if (descriptor.get || descriptor.set) continue;
    }

    const value = resolve(walk, object[key], key);
    if (typeof value === 'symbol') continue;
    putSeparator(walk, isEmpty, 0x7b);
    isEmpty = false;

    const method = typeof value === 'function' && readFunction(walk, value, key).method;
    if (method && method.usesSuper) {
      put(method.async + method.star);
      putString(key, walk.unsafe);
      put(method.rest);
    } else {
      // Written plainly, this key would set the prototype.
      if (key === '__proto__') put('["__proto__"]');
      else putString(key, walk.unsafe);
      putCode(0x3a);
      if (walk.gap) putCode(0x20);
      putValue(walk, value, key);
    }
  }
  putEnd(walk, isEmpty, 0x7b);
}

function putElements(walk: Walk, elements: unknown[], arePairs?: boolean): void {
  const { length } = elements;
  for (let i = 0; i < length; i++) {
    putSeparator(walk, !i, 0x5b);
    if (arePairs) {
      walk.keys.push(i);
      putElements(walk, elements[i] as unknown[]);
      walk.keys.pop();
    } else putValue(walk, resolve(walk, elements[i], i), i);
  }
  putEnd(walk, !length, 0x5b);
}

function putArray(walk: Walk, array: unknown[]): void {
  const { length } = array;
  let filled = 0;
  while (filled < length && filled in array) filled++;
  if (filled === length || walk.isJSON) return putElements(walk, array);

  const newline = openCall(walk, length > MAX_SLICED_LENGTH ? 'Object.assign([],' : 'Array.prototype.slice.call(');
  putMembers(walk, Object.assign({ __proto__: null, length }, array as object));
  closeCall(walk, newline);
}

function putCollection(walk: Walk, kind: string, items: unknown[]): void {
  const newline = openCall(walk, kind === 'Map' ? 'new Map(' : 'new Set(');
  putElements(walk, items, kind === 'Map');
  closeCall(walk, newline);
}

/** Indentation starts afresh inside a call, as in serialize-javascript. Returns the one to go back to. */
function openCall(walk: Walk, callee: string): string {
  const { newline } = walk;
  walk.newline = '\n';
  put(callee);
  return newline;
}

function closeCall(walk: Walk, newline: string): void {
  walk.newline = newline;
  putCode(0x29);
}

/** An error becomes its nearest built-in class, with its own members but never its stack. */
function putError(walk: Walk, error: AggregateError): string {
  let type = 'Error';
  for (let parent = error; (parent = Object.getPrototypeOf(parent));) {
    const name = `${parent.constructor?.name}`;
    if (/^(Aggregate|Eval|Range|Reference|Syntax|Type|URI)Error$/.test(name)) type = name;
  }
  const isAggregate = type === 'AggregateError';
  const members: Members = { __proto__: null };
  for (const key of Object.keys(error)) {
    if (!/^(stack|name|message|cause)$/.test(key) && !(isAggregate && key === 'errors'))
      members[key] = error[key as never];
  }
  const { name } = error;
  if (name !== type) members.name = name;
  const hasMembers = Object.keys(members).length > 0;

  if (hasMembers) put('Object.defineProperties(');
  put(`new ${type}(`);
  if (isAggregate) {
    const { errors } = error;
    putValue(walk, Array.isArray(errors) ? [...errors] : [], 'errors');
    put(',');
  }
  putString(`${error.message}`, walk.unsafe);
  if (Object.hasOwn(error, 'cause')) {
    put(',');
    putMembers(walk, { cause: error.cause });
  }
  if (hasMembers) {
    put('),Object.getOwnPropertyDescriptors(');
    putMembers(walk, members);
    put(')');
  }
  put(')');
  return `new ${type}(${isAggregate ? '[]' : ''})`;
}
