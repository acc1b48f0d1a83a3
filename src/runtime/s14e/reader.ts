// Builds a value from an `/s14e` document.
import * as Tag from './format.ts';
import { readPayload } from './payload.ts';
import { Scanner } from './scanner.ts';

export interface Limits {
  maxDepth: number;
  maxBytes: number;
  maxMembers: number;
}

type Primitives = { string: string; number: number; bigint: bigint; boolean: boolean };
type ViewConstructor = {
  new (buffer: ArrayBuffer, offset: number, length: number): object;
  BYTES_PER_ELEMENT?: number;
};

/** Reads the one value of a document. */
export class Reader extends Scanner {
  /** What references point at. A view's place is empty while its buffer is read. */
  private readonly numbered: (object | undefined)[] = [];
  private readonly limits: Limits;
  private bufferBytes = 0;
  private members = 0;

  constructor(text: string, at: number, limits: Limits) {
    super(text, at);
    this.limits = limits;
  }

  document(): unknown {
    const value = this.value(0);
    this.end();
    return value;
  }

  private value(depth: number): unknown {
    const tag = this.digit();
    switch (tag) {
      case Tag.STRING:
        return this.take(this.digit());
      case Tag.OBJECT:
      case Tag.LONG_OBJECT:
        return this.object(this.count(tag === Tag.OBJECT, depth), depth + 1);
      case Tag.ARRAY:
      case Tag.LONG_ARRAY:
        return this.array(this.count(tag === Tag.ARRAY, depth), depth + 1);
      case Tag.SET:
      case Tag.LONG_SET:
        return this.set(this.count(tag === Tag.SET, depth), depth + 1);
      case Tag.MAP:
      case Tag.LONG_MAP:
        return this.map(this.count(tag === Tag.MAP, depth), depth + 1);
      default:
        return tag <= Tag.FLOAT ? this.primitive(tag) : this.leaf(tag);
    }
  }

  private primitive(tag: number): unknown {
    switch (tag) {
      case Tag.STRING:
        return this.take(this.digit());
      case Tag.LONG_STRING:
        return this.take(this.long());
      case Tag.ZERO:
        return 0;
      case Tag.POSITIVE:
        return this.digit();
      case Tag.NEGATIVE:
        return 0 - this.digit();
      case Tag.LONG_POSITIVE:
        return this.long();
      case Tag.LONG_NEGATIVE:
        return 0 - this.long();
      case Tag.BIGINT:
        return this.bigint();
      case Tag.NEGATIVE_BIGINT:
        return -this.bigint();
      case Tag.FALSE:
        return false;
      case Tag.TRUE:
        return true;
      case Tag.NULL:
        return null;
      case Tag.UNDEFINED:
        return undefined;
      case Tag.FLOAT:
        return this.float();
      default:
        return this.fail(`Unexpected tag ${tag}`, this.at - 1);
    }
  }

  /** A field that must be a primitive. It cannot nest, so a chain of boxes or dates cannot exhaust the stack. */
  private field<Type extends keyof Primitives>(type: Type): Primitives[Type] {
    const start = this.at;
    const tag = this.digit();
    const value = tag <= Tag.FLOAT ? this.primitive(tag) : undefined;
    if (typeof value !== type) this.fail(`Expected a ${type}`, start);
    return value as Primitives[Type];
  }

  private count(small: boolean, depth: number): number {
    const { maxDepth, maxMembers } = this.limits;
    const start = this.at - 1;
    if (depth >= maxDepth) this.fail(`Nesting is deeper than ${maxDepth} levels (maxDepth)`, start);
    const count = small ? this.digit() : this.long();
    this.need(count);
    this.members += count;
    if (this.members > maxMembers) this.fail(`There are more than ${maxMembers} members (maxMembers)`, start);
    return count;
  }

  private object(count: number, depth: number): object {
    const object: Record<string, unknown> = {};
    this.numbered.push(object);
    while (count--) {
      const key = this.field('string');
      const value = this.value(depth);
      // Assigning would run the setter of `__proto__`, and fail where Object.prototype is frozen.
      if (key in Object.prototype) define(object, key, value);
      else object[key] = value;
    }
    return object;
  }

  private array(count: number, depth: number): unknown[] {
    const array: unknown[] = [];
    this.numbered.push(array);
    while (count--) array.push(this.value(depth));
    return array;
  }

  private set(count: number, depth: number): Set<unknown> {
    const set = new Set();
    this.numbered.push(set);
    while (count--) set.add(this.value(depth));
    return set;
  }

  private map(count: number, depth: number): Map<unknown, unknown> {
    const map = new Map();
    this.numbered.push(map);
    while (count--) map.set(this.value(depth), this.value(depth));
    return map;
  }

  /** An object that holds no values of the user's. */
  private leaf(tag: number): object {
    switch (tag) {
      case Tag.BOXED_NUMBER:
        return Object(this.field('number'));
      case Tag.BOXED_BIGINT:
        return Object(this.field('bigint'));
      case Tag.BOXED_BOOLEAN:
        return Object(this.field('boolean'));
      case Tag.BOXED_STRING:
        return Object(this.field('string'));
      case Tag.DATE:
        return new Date(this.field('number'));
      case Tag.REGEXP:
        return this.regExp();
      case Tag.REFERENCE:
        return this.reference();
      case Tag.BUFFER:
        return this.buffer();
      default:
        return this.view(tag);
    }
  }

  private regExp(): RegExp {
    const start = this.at - 1;
    const source = this.field('string');
    const flags = this.field('string');
    try {
      return new RegExp(source, flags);
    } catch {
      return this.fail('Invalid regular expression', start);
    }
  }

  private reference(): object {
    const start = this.at - 1;
    const number = this.long();
    return this.numbered[number - 1] ?? this.fail(`Reference ${number} points at no earlier value`, start);
  }

  private buffer(): ArrayBuffer {
    const start = this.at - 1;
    const length = this.long();
    const maxByteLength = (this.primitive(this.digit()) ?? 0) as number;
    const resizable = maxByteLength !== 0 && maxByteLength !== length;
    if (resizable && !(Number.isSafeInteger(maxByteLength) && maxByteLength > length)) {
      this.fail('The maxByteLength of a buffer must be an integer, no less than its length', start);
    }
    const dense = this.field('boolean');
    const payload = this.field('string');

    // Zeros are not stored, so a few characters can ask for any size, and many buffers for any multiple of it.
    const { maxBytes } = this.limits;
    this.bufferBytes += resizable ? maxByteLength : length;
    if (this.bufferBytes > maxBytes) {
      this.fail(`Buffers need ${this.bufferBytes} bytes, past the limit of ${maxBytes} (maxBytes)`, start);
    }
    const buffer = new ArrayBuffer(length, resizable ? { maxByteLength } : undefined);
    const fault = readPayload(payload, dense, new Uint8Array(buffer));
    if (fault >= 0) this.fail('The bytes of a buffer are damaged or too many', this.at - payload.length + fault);
    this.numbered.push(buffer);
    return buffer;
  }

  private view(tag: number): object {
    const start = this.at - 1;
    const type = Tag.VIEWS[tag - Tag.FIRST_VIEW] ?? this.fail(`Unexpected tag ${tag}`, start);
    const View: ViewConstructor = globalThis[type];
    const place = this.numbered.push(undefined) - 1;
    const offset = this.long();
    const length = this.long();
    const inner = this.digit();
    const buffer = inner === Tag.BUFFER || inner === Tag.REFERENCE ? this.leaf(inner) : undefined;
    if (!(buffer instanceof ArrayBuffer)) this.fail(`A ${type} has no buffer`, start);
    const size = View.BYTES_PER_ELEMENT ?? 1;
    if (offset % size || offset + length * size > buffer.byteLength) {
      this.fail(`A ${type} does not fit its buffer`, start);
    }
    return (this.numbered[place] = new View(buffer, offset, length));
  }
}

function define(object: object, key: string, value: unknown): void {
  const descriptor = { __proto__: null, value, writable: true, enumerable: true, configurable: true };
  Object.defineProperty(object, key, descriptor);
}
