// The walk: one pass that reads each member once and puts its text.

import { isTypeError, pathStep, SerializeError } from '../error.ts';
import { accessorRest } from '../function-text/method.ts';
import { sourceOf } from '../function-text/source.ts';
import { HANDLED_OBJECT } from '../handler/handled-object.ts';
import type { Linker } from '../linker.ts';
import { ownMembers } from '../own-members.ts';
import { elementAt, isPolluted } from '../values/holes.ts';
import { kindOf } from '../values/kind.ts';
import { isIndex, recipeFor, sparseRecipe } from './built-ins.ts';
import { CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE, OPEN_BRACKET } from './char-codes.ts';
import { CODE, EXPRESSION, type FunctionText, functionText, METHOD } from './functions.ts';
import { MAX_DEPTH, MAX_OBJECTS } from './limits.ts';
import { collect, offset, put, putCode, putString } from './output.ts';
import type { Recipe, Type } from './recipe.ts';
import { insertLabels, type Labels, referTo } from './references.ts';
import type { SerializeOptions } from './serialize.ts';

/** Stands for a value that is not written: it is left out of an object, and is `null` in an array. */
const SKIP = /* @__PURE__ */ Symbol();

/** The root has no key, nor has what a type packs. */
type Key = string | number | undefined;
type Members = Record<PropertyKey, unknown>;

/**
 * What the root is.
 * - `data`: any value.
 * - `state`: a program's state, whose accessors stay accessors and do not run.
 * - `handler`: state whose own `toJSON` is a method like any other.
 * - `recipe`: the recipe for the text.
 */
export type Role = 'data' | 'state' | 'handler' | 'recipe';

/** The part of a linker that the walk asks. */
export type Sources = Pick<Linker, 'sourceOf' | 'referenceTo'>;

/** An expression for `root`. A number or a string as `options` is the indentation. */
export function write(
  root: unknown,
  role: Role,
  options?: SerializeOptions | string | number,
  linker?: Sources,
): string {
  const settings = ownMembers<SerializeOptions>(typeof options === 'object' ? options : { space: options });
  const { space, isJSON, ignoreFunction, references, types } = settings;
  const unsafe = settings.unsafe === true;
  const isState = role === 'state' || role === 'handler';
  // The indentation of JSON, with nothing in it but white space.
  const gap = space ? JSON.stringify([0], null, space).slice(2, -3).replace(/\S/g, ' ') : '';
  const polluted = isPolluted();

  /** The objects being written, the key of each, and the offset at which its text starts. */
  const ancestors: unknown[] = [];
  const keys: Key[] = [];
  const starts: number[] = [];
  /** The offset at which the text starts, for each object that is written only once. */
  const seen = references || types ? new Map<unknown, number>() : undefined;
  let labels: Labels | undefined;
  /** How many of the ancestors, from the root, cannot be part of a cycle from here. */
  let sealedDepth = 0;
  let objectCount = 0;
  let newline = '\n';

  function fail(reason: string, key: Key): never {
    // The indexes of a sparse array come as strings.
    const steps = [...keys, key].map((step) => (step === undefined ? '' : pathStep(isIndex(step) ? +step : step)));
    throw new SerializeError(reason, steps.join(''));
  }

  function refuse(what: string, key: Key): never {
    fail(`Cannot serialize ${what}`, key);
  }

  function typeOf(value: unknown): Type | undefined {
    return value == null || value === SKIP || isJSON ? undefined : types?.find((type) => type.is(value));
  }

  function readFunction(fn: object, key: Key): FunctionText {
    return (
      functionText(sourceOf(fn, linker), unsafe) ?? fail(`Serializing native function: ${(fn as () => void).name}`, key)
    );
  }

  function readBuiltIn(value: object, kind: string, key: Key): Recipe | undefined {
    try {
      return recipeFor(value, kind, unsafe);
    } catch (error) {
      // Such as a detached buffer. What an error's members throw comes from the user's getters.
      if (kind !== 'Error' && isTypeError(error)) refuse(`${kind}: ${error.message}`, key);
      throw error;
    }
  }

  /** What is written in place of a member: itself, the result of its `toJSON`, or `SKIP`. */
  function resolve(value: unknown, key?: Key): unknown {
    if ((typeof value === 'object' && value) || (isJSON && typeof value === 'bigint')) {
      if (isState) value = (value as Members)[HANDLED_OBJECT] ?? value;
      const isWrittenAsIs = (role === 'handler' && value === root) || (types && typeOf(value));
      const toJSON = !isWrittenAsIs && (value as Members).toJSON;
      if (typeof toJSON === 'function' && (isJSON || !/^(Date|Map|Set|RegExp|URL)$/.test(kindOf(value as object)))) {
        value = toJSON.call(value, `${key ?? ''}`);
        if (value === undefined) return SKIP;
      }
    }
    const isLeftOut =
      typeof value === 'function'
        ? isJSON || ignoreFunction
        : typeof value === 'symbol' || (isJSON && value === undefined);
    return isLeftOut && !typeOf(value) ? SKIP : value;
  }

  function putValue(value: unknown, key?: Key): void {
    const type = types && typeOf(value);
    if (type) putObject(value as object, key, type);
    else if (typeof value === 'string') putString(value, unsafe);
    else if ((typeof value === 'object' && value) || typeof value === 'function') putObject(value as object, key);
    else if (typeof value === 'bigint') {
      if (isJSON) refuse('BigInt as JSON', key);
      put('BigInt("');
      put(`${value}`);
      put('")');
    } else if (isJSON || value === SKIP) put(JSON.stringify(value) ?? 'null');
    else put(Object.is(value, -0) ? '-0' : `${value}`);
  }

  /** Puts a value that no object or array holds. */
  function putAlone(value: unknown, key?: Key): void {
    const resolved = resolve(value);
    if (resolved === SKIP) put('undefined');
    else putValue(resolved, key);
  }

  // Few functions take part in the recursion, so that the deepest value fits the stack.
  function putObject(value: object, key?: Key, type?: Type): void {
    const depth = ancestors.indexOf(value);
    if (depth >= 0 && depth < sealedDepth) refuse('a cycle through a custom type', key);
    const earlierStart = depth >= 0 ? starts[depth] : seen?.get(value);
    if (earlierStart !== undefined) {
      if (isJSON) refuse('a reference as JSON', key);
      return put(referTo((labels ??= new Map()), earlierStart));
    }

    const start = offset();
    // The root, which alone starts at 0, is never left to the linker.
    const reference = start && !isJSON && typeof value === 'object' && linker?.referenceTo?.(value);
    if (reference) return put(reference);

    if (references) seen!.set(value, start);
    if (ancestors.length >= MAX_DEPTH) refuse(`more than ${MAX_DEPTH} levels of nesting`, key);
    if (++objectCount > MAX_OBJECTS) refuse(`more than ${MAX_OBJECTS} objects`, key);
    if (!type && typeof value === 'function') return put(readFunction(value, key)[EXPRESSION]);

    const isArray = Array.isArray(value);
    const kind = isArray || type ? 'Object' : kindOf(value);
    const isBoxed = kind === 'Number' || kind === 'String' || kind === 'Boolean' || kind === 'BigInt';
    let recipe: Recipe | undefined;
    if (type) recipe = type.recipe(value);
    else if (isArray && !isJSON) recipe = sparseRecipe(value, polluted);
    else if (kind !== 'Object' && !isBoxed && !isJSON) recipe = readBuiltIn(value, kind, key) ?? refuse(kind, key);

    ancestors.push(value);
    keys.push(key);
    starts.push(start);
    if (recipe) putRecipe(recipe, kind === 'Map');
    else if (isBoxed) putValue(value.valueOf());
    else if (isArray) putElements(value);
    else putMembers(value as Members);
    ancestors.pop();
    keys.pop();
    starts.pop();

    // Referred to already, it holds itself. Its label will open a call that fills an empty one, and this closes it.
    if (labels?.has(start)) {
      labels.set(start, recipe ? recipe[1] : isArray ? '[]' : '{}');
      put(')');
    }
  }

  /** Puts a type's function, or a reference to it after the first time. With types, there always is `seen`. */
  function putOnce(fn: object): void {
    const start = seen!.get(fn) ?? offset();
    putObject(fn);
    seen!.set(fn, start);
  }

  function putRecipe([parts, empty]: Recipe, holdsEntries?: boolean): void {
    const outerNewline = newline;
    const outerDepth = sealedDepth;
    // As in serialize-javascript, indentation starts afresh inside a call.
    newline = '\n';
    if (!empty) sealedDepth = ancestors.length;
    for (const part of parts) {
      if (typeof part === 'string') put(part);
      else if (typeof part === 'function') part(putAlone, putOnce);
      else if (Array.isArray(part) || ArrayBuffer.isView(part)) putElements(part as unknown[], holdsEntries);
      else putMembers(part as Members);
    }
    newline = outerNewline;
    sealedDepth = outerDepth;
  }

  /** Puts what comes before a member: a comma after the `count` before it, and the indentation. */
  function putSeparator(count: number): void {
    if (count) putCode(COMMA);
    else if (gap) newline += gap;
    if (gap) put(newline);
  }

  function putEnd(count: number, bracket: number): void {
    if (gap && count) {
      newline = newline.slice(0, -gap.length);
      put(newline);
    }
    putCode(bracket);
  }

  /** The entries of a Map are pairs that were made for this walk, and no values of the program's. */
  function putElements(elements: unknown[], areEntries?: boolean): void {
    const { length } = elements;
    putCode(OPEN_BRACKET);
    for (let i = 0; i < length; i++) {
      putSeparator(i);
      if (areEntries) {
        keys.push(i);
        putElements(elements[i] as unknown[]);
        keys.pop();
      } else putValue(resolve(elementAt(elements, i, polluted), i), i);
    }
    putEnd(length, CLOSE_BRACKET);
  }

  /** Puts a member that must stay a method: an accessor in a program's state, or a method that uses `super`. */
  function putMethod(count: number, prefix: string, key: string, rest: string): void {
    putSeparator(count);
    put(prefix);
    putString(key, unsafe);
    put(rest);
  }

  function putMembers(object: Members): void {
    let count = 0;
    putCode(OPEN_BRACE);
    for (const key of Object.keys(object)) {
      if (isState) {
        const { get, set } = ownMembers(Object.getOwnPropertyDescriptor(object, key));
        if (get) putMethod(count++, 'get ', key, accessorRest('get', readFunction(get, key)[CODE]));
        if (set) putMethod(count++, 'set ', key, accessorRest('set', readFunction(set, key)[CODE]));
        if (get || set) continue;
      }
      const value = resolve(object[key], key);
      if (value === SKIP) continue;
      if (typeof value === 'function' && !typeOf(value)) {
        const [async, star, rest, usesSuper] = readFunction(value, key)[METHOD] ?? [];
        if (usesSuper) {
          putMethod(count++, async! + star, key, rest!);
          continue;
        }
      }
      putSeparator(count++);
      // Written plainly, this key would set the prototype. JSON has no other way to write it.
      if (key === '__proto__' && !isJSON) put('["__proto__"]');
      else putString(key, unsafe);
      putCode(COLON);
      if (gap) put(' ');
      putValue(value, key);
    }
    putEnd(count, CLOSE_BRACE);
  }

  const text = collect(() => (role === 'recipe' ? putRecipe(root as Recipe) : putAlone(root)));
  return labels ? insertLabels(labels, text) : text;
}
