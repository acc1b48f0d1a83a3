// Decides what `/json` writes for each value.
import { isPlainPrototype, typeName, unbox } from '../values/type-name.ts';
import { encodingOf, type Encoding } from './registry.ts';

/** A value that is written as `{ __type__, __value__ }`. */
export class Tagged {
  readonly type: string;
  readonly payload: unknown;

  constructor(type: string, payload: unknown) {
    this.type = type;
    this.payload = payload;
  }
}

/** Whether JSON leaves this resolved value out. */
export function isOmitted(value: unknown): boolean {
  return value === undefined || typeof value === 'function' || typeof value === 'symbol';
}

/** Decides what stands for a value in the text. One serves one call, since the registry may change between calls. */
export class Resolver {
  usedRegistry = false;
  private readonly encodingByPrototype = new Map<object, Encoding | null>();

  /** A value of JSON's own types, a `Tagged`, or something to omit. As in JSON, a result of `toJSON` gets no second call. */
  resolve(value: unknown, key: string | number, mayCallToJson = true): unknown {
    if (typeof value === 'number') return Number.isFinite(value) ? value : new Tagged('Number', `${value}`);
    if (typeof value === 'object' ? value === null : typeof value !== 'bigint' && typeof value !== 'function') {
      return value;
    }

    const prototype = Object.getPrototypeOf(value);
    const isPlain = Array.isArray(prototype) || isPlainPrototype(prototype);
    const encoding = isPlain ? null : this.encoding(value as object, prototype);
    if (encoding) {
      const payload = encoding.payload(value, key);
      return encoding.type === undefined ? payload : new Tagged(encoding.type, payload);
    }

    const { toJSON } = value as { toJSON?: unknown };
    if (mayCallToJson && typeof toJSON === 'function') return this.resolve(toJSON.call(value, `${key}`), key, false);
    if (isPlain) return value;
    const inner = unbox(value as object, typeName(value as object));
    return inner === value ? value : this.resolve(inner, key);
  }

  private encoding(value: object, prototype: object): Encoding | null {
    this.usedRegistry = true;
    if (typeof value !== 'bigint' && Object.hasOwn(value, 'toJSON')) return encodingOf(value) ?? null;
    let encoding = this.encodingByPrototype.get(prototype);
    if (encoding === undefined) this.encodingByPrototype.set(prototype, (encoding = encodingOf(Object(value)) ?? null));
    return encoding;
  }
}
