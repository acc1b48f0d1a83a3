// The type that keeps what `serialize` otherwise simplifies.
import type { Part, Recipe, Type } from '../serialize/recipe.ts';
import { kindOf } from '../values/kind.ts';
import { isPlainPrototype, unbox } from '../values/type-name.ts';
import { written } from './parts.ts';

/** Keeps null prototypes, boxed primitives, and registered and well-known symbols, as values and as keys. */
export const exact: Type = {
  is(value) {
    if (typeof value === 'symbol') return isShared(value);
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
    const isInexact = isRecord(value)
      ? Object.getPrototypeOf(value) === null || sharedKeysOf(value).length > 0
      : primitiveIn(value) !== undefined;
    return isInexact && typeof (value as { toJSON?: unknown }).toJSON !== 'function';
  },

  recipe(value) {
    if (typeof value === 'symbol') {
      const name = wellKnownName(value);
      return [name ? [`Symbol.${name}`] : ['Symbol.for(', written(Symbol.keyFor(value)), ')']];
    }
    const object = value as object;
    return isRecord(object) ? recordRecipe(object) : [['Object(', written(primitiveIn(object)), ')']];
  },
};

function wellKnownName(symbol: symbol): string | undefined {
  // Node supplies the last two under descriptions of its own.
  const names = [/^Symbol\.(\w+)$/.exec(symbol.description ?? '')?.[1], 'dispose', 'asyncDispose'];
  return names.find((name) => name && Reflect.get(Symbol, name) === symbol);
}

/** Whether the page can name the same symbol. */
function isShared(symbol: symbol): boolean {
  return Symbol.keyFor(symbol) !== undefined || wellKnownName(symbol) !== undefined;
}

/** Whether an object is written as its members. */
function isRecord(object: object): boolean {
  return isPlainPrototype(Object.getPrototypeOf(object)) || kindOf(object) === 'Object';
}

function sharedKeysOf(object: object): symbol[] {
  return Object.getOwnPropertySymbols(object).filter(
    (key) => Object.prototype.propertyIsEnumerable.call(object, key) && isShared(key),
  );
}

/** What a box holds, if the page can have the same. */
function primitiveIn(object: object): unknown {
  const kind = kindOf(object);
  const primitive = kind === 'Symbol' ? object.valueOf() : unbox(object, kind);
  return primitive === object || (typeof primitive === 'symbol' && !isShared(primitive)) ? undefined : primitive;
}

function recordRecipe(record: object): Recipe {
  let parts: Part[] = [record];
  const symbolMembers = sharedKeysOf(record).flatMap((key, index) => [
    index ? ',[' : '[',
    written(key),
    ']:',
    written(Reflect.get(record, key)),
  ]);
  if (symbolMembers.length) parts = ['Object.assign(', record, ',{', ...symbolMembers, '})'];
  if (Object.getPrototypeOf(record)) return [parts, '{}'];
  return [['Object.setPrototypeOf(', ...parts, ',null)'], 'Object.create(null)'];
}
