import { escapeCode } from '../function-text/escape.ts';
import { type Method, parseMethod, toExpression } from '../function-text/method.ts';
import { isNative, sourceOf } from '../function-text/source.ts';
import { put, putString } from './output.ts';
import { type Key, refuse, type Walk } from './walk.ts';

export interface FunctionText {
  source: string;
  method: Method | undefined;
  expression: string;
}

/** The escaped text of the function at `key`. Each function is read once in a walk. */
export function readFunction(walk: Walk, fn: object, key: Key): FunctionText {
  const functions = (walk.functions ??= new Map());
  if (!functions.has(fn)) {
    let source = sourceOf(fn, walk.linker);
    if (isNative(source)) refuse(walk, `Serializing native function: ${(fn as () => void).name}`, key);
    if (!walk.unsafe) source = escapeCode(source);
    const method = parseMethod(source);
    functions.set(fn, { source, method, expression: toExpression(source, method) });
  }
  return functions.get(fn);
}

/** Puts a getter or setter as a member of an object literal. */
export function putAccessor(walk: Walk, kind: 'get' | 'set', fn: object, key: string): void {
  const { source, method, expression } = readFunction(walk, fn, key);
  const parameter = kind === 'set' ? '_$value' : '';
  put(`${kind} `);
  putString(key, walk.unsafe);
  // `Object.defineProperty` takes any function as an accessor; such a one is called from a true accessor.
  const isAccessor = method && source.startsWith(kind) && /^...[\s["'/]\s*[^\s(]/.test(source);
  put(isAccessor ? method.rest : `(${parameter}){return(${expression}).call(this${parameter && ','}${parameter})}`);
}
