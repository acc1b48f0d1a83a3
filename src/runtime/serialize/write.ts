// The walk: one pass that reads each member once and puts its text.

import { isTypeError, pathStep, SerializeError } from '../error.ts';
import { accessorRest } from '../function-text/method.ts';
import { sourceOf } from '../function-text/source.ts';
import { HANDLED_OBJECT } from '../handler/handled-object.ts';
import type { Linker } from '../linker.ts';
import { ownMembers } from '../own-members.ts';
import { elementAt, isPolluted } from '../values/holes.ts';
import { kindOf } from '../values/kind.ts';
import { isIndex, type Recipe, recipeFor, sparseRecipe } from './built-ins.ts';
import { BRACE, BRACKET, COLON, COMMA } from './char-codes.ts';
import { type FunctionText, functionText } from './functions.ts';
import { MAX_DEPTH, MAX_OBJECTS } from './limits.ts';
import { collect, offset, put, putCode, putString } from './output.ts';
import { insertLabels, type Labels, referTo } from './references.ts';
import type { SerializeOptions } from './serialize.ts';

/** Like any symbol, it is left out of an object and is `null` in an array. */
const SKIP = /* @__PURE__ */ Symbol();

type Key = string | number;
type Members = Record<PropertyKey, unknown>;

/**
 * The text of `root`. With `isState` it is a program's state rather than data: accessors stay accessors, and do not
 * run. With `isHandler`, its own `toJSON` is a method like any other. With a `callee`, it is the arguments of a call.
 */
export function write(
  root: unknown,
  options: SerializeOptions | undefined,
  linker?: Pick<Linker, 'sourceOf' | 'referenceTo'>,
  isState?: boolean,
  isHandler?: boolean,
  callee?: string,
): string {
  // Every option is an own member, so that a polluted `Object.prototype` adds none.
  const settings: SerializeOptions = Object.assign(
    { space: 0, isJSON: false, ignoreFunction: false, references: false, unsafe: false },
    options,
  );
  const { space, isJSON, ignoreFunction } = settings;
  const unsafe = settings.unsafe === true;
  // The indentation of JSON, with nothing in it but white space.
  const gap = space ? JSON.stringify([0], null, space).slice(2, -3).replace(/\S/g, ' ') : '';
  /** With `references`, the offset at which the text of each object starts. */
  const seen = settings.references ? new Map<object, number>() : undefined;

  /** The keys that lead to the object being written, after the empty key of the root. */
  const keys: Key[] = [];
  /** The objects being written, and the offset at which the text of each starts. */
  const ancestors: object[] = [];
  const starts: number[] = [];
  const polluted = isPolluted();
  let labels: Labels | undefined;
  let objectCount = 0;
  let newline = '\n';

  function fail(reason: string, key: Key): never {
    // The indexes of a sparse array come as strings.
    const steps = [...keys, key].map((step) => pathStep(isIndex(step) ? +step : step));
    throw new SerializeError(reason, steps.slice(1).join(''));
  }

  function refuse(what: string, key: Key): never {
    fail(`Cannot serialize ${what}`, key);
  }

  function readFunction(fn: object, key: Key): FunctionText {
    return (
      functionText(fn, sourceOf(fn, linker), unsafe) ??
      fail(`Serializing native function: ${(fn as () => void).name}`, key)
    );
  }

  function readBuiltIn(value: object, kind: string, key: Key): Recipe | undefined {
    try {
      return recipeFor(value, kind);
    } catch (error) {
      // Such as a detached buffer. What an error's members throw comes from the user's getters.
      throw kind !== 'Error' && isTypeError(error) ? refuse(`${kind}: ${error.message}`, key) : error;
    }
  }

  /** What is written in place of a member: the result of its `toJSON`, or a symbol if nothing is. */
  function resolve(value: unknown, key: Key): unknown {
    if (typeof value === 'object' ? value : isJSON && typeof value === 'bigint') {
      if (isState) value = (value as Members)[HANDLED_OBJECT] ?? value;
      const toJSON = isHandler && value === root ? undefined : (value as Members).toJSON;
      if (typeof toJSON === 'function' && (isJSON || !/^(Date|Map|Set|RegExp|URL)$/.test(kindOf(value as object)))) {
        value = toJSON.call(value, `${key}`);
        if (value === undefined) return SKIP;
      }
    }
    return (typeof value === 'function' ? isJSON || ignoreFunction : isJSON && value === undefined) ? SKIP : value;
  }

  function putValue(value: unknown, key: Key): void {
    if (typeof value === 'string') putString(value, unsafe);
    else if (typeof value === 'object' ? value : typeof value === 'function') putObject(value as object, key);
    else if (typeof value === 'bigint') {
      put(isJSON ? refuse('BigInt as JSON', key) : 'BigInt(');
      putString(`${value}`);
      put(')');
    } else if (isJSON || typeof value === 'symbol') put(JSON.stringify(value) ?? 'null');
    else put(Object.is(value, -0) ? '-0' : `${value}`);
  }

  // Few functions take part in the recursion, so that the deepest value fits the stack.
  function putObject(value: object, key: Key): void {
    let start = ancestors.includes(value) ? starts[ancestors.indexOf(value)] : seen?.get(value);
    if (start !== undefined) {
      return put(isJSON ? refuse('a reference as JSON', key) : referTo((labels ??= new Map()), start));
    }

    if (linker?.referenceTo && keys.length && !isJSON && typeof value !== 'function') {
      const reference = linker.referenceTo(value);
      if (reference !== undefined) return put(reference);
    }

    start = offset();
    seen?.set(value, start);
    if (ancestors.length >= MAX_DEPTH) refuse(`more than ${MAX_DEPTH} levels of nesting`, key);
    if (++objectCount > MAX_OBJECTS) refuse(`more than ${MAX_OBJECTS} objects`, key);
    if (typeof value === 'function') return put(readFunction(value, key)[1]);

    const isArray = Array.isArray(value);
    const kind = isArray ? 'Object' : kindOf(value);
    const isBoxed = kind === 'Number' || kind === 'String' || kind === 'Boolean' || kind === 'BigInt';
    const recipe =
      !isJSON &&
      !isBoxed &&
      (kind === 'Object'
        ? isArray && sparseRecipe(value, polluted)
        : (readBuiltIn(value, kind, key) ?? refuse(kind, key)));

    keys.push(key);
    ancestors.push(value);
    starts.push(start);
    if (recipe) {
      // As in serialize-javascript, indentation starts afresh inside a call, and a RegExp is always escaped.
      const outerNewline = newline;
      newline = '\n';
      for (let i = 0; i < recipe.length; i++) {
        const part = recipe[i];
        if (!(i % 2)) put(part as string);
        else if (typeof part === 'string') putString(part, unsafe && kind !== 'RegExp');
        else if (Symbol.iterator in part) putElements(part as unknown[], kind === 'Map');
        else putMembers(part as Members);
      }
      newline = outerNewline;
    } else if (isBoxed) putValue(value.valueOf(), key);
    else if (isArray) putElements(value);
    else putMembers(value as Members);
    keys.pop();
    ancestors.pop();
    starts.pop();

    // If it has been referred to by now, that was from inside.
    if (labels?.has(start)) {
      labels.set(start, isArray ? '[]' : recipe ? `${/new \w+/.exec(recipe[0] as string)}([])` : '{}');
      put(')');
    }
  }

  /** Puts what comes before a member: the opening bracket or a comma, and the indentation. */
  function putSeparator(count: number, bracket: number): void {
    putCode(count ? COMMA : bracket);
    if (gap) put(count ? newline : (newline += gap));
  }

  function putEnd(count: number, bracket: number): void {
    if (!count) putCode(bracket);
    else if (gap) put((newline = newline.slice(0, -gap.length)));
    putCode(bracket + 2);
  }

  function putElements(elements: unknown[], pairs?: boolean): void {
    const { length } = elements;
    for (let i = 0; i < length; i++) {
      putSeparator(i, BRACKET);
      if (pairs) {
        keys.push(i);
        putElements(elements[i] as unknown[]);
        keys.pop();
      } else putValue(resolve(elementAt(elements, i, polluted), i), i);
    }
    putEnd(length, BRACKET);
  }

  /** Puts a member that must stay a method: an accessor in a program's state, or a method that uses `super`. */
  function putMethod(count: number, prefix: string, key: string, rest: string): void {
    putSeparator(count, BRACE);
    put(prefix);
    putString(key, unsafe);
    put(rest);
  }

  function putMembers(object: Members): void {
    let count = 0;
    for (const key of Object.keys(object)) {
      if (isState) {
        const { get, set } = ownMembers(Object.getOwnPropertyDescriptor(object, key));
        if (get) putMethod(count++, 'get ', key, accessorRest('get', readFunction(get, key)[0]));
        if (set) putMethod(count++, 'set ', key, accessorRest('set', readFunction(set, key)[0]));
        if (get || set) continue;
      }
      const value = resolve(object[key], key);
      if (typeof value === 'function') {
        const [async, star, rest, usesSuper] = readFunction(value, key)[2] ?? [];
        if (usesSuper) {
          putMethod(count++, async! + star, key, rest!);
          continue;
        }
      }
      if (typeof value !== 'symbol') {
        putSeparator(count++, BRACE);
        // Written plainly, this key would set the prototype.
        if (key === '__proto__') put('["__proto__"]');
        else putString(key, unsafe);
        putCode(COLON);
        if (gap) put(' ');
        putValue(value, key);
      }
    }
    putEnd(count, BRACE);
  }

  function putRoot(value: unknown, key: Key): void {
    const top = resolve(value, '');
    if (typeof top === 'symbol') put('undefined');
    else putValue(top, key);
  }

  function putCall(args: unknown[]): void {
    keys.push('');
    put(`${callee}(`);
    args.forEach((argument, index) => {
      if (index) putCode(COMMA);
      putRoot(argument, index);
    });
    put(')');
  }

  const text = collect(() => (callee ? putCall(root as unknown[]) : putRoot(root, '')));
  return labels ? insertLabels(labels, text) : text;
}
