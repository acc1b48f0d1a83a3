// Walks a value and writes its `/s14e` document.
import { pathStep } from '../error.ts';
import { Refusal, entryStep, readBuiltIn, reportingRefusal, within } from '../refusal.ts';
import { Output } from '../text/output.ts';
import { itemsOf, patternOf, trueDate } from '../values/contents.ts';
import { elementAt, isPolluted } from '../values/holes.ts';
import { bytesOf, typeName, unbox } from '../values/type-name.ts';
import { BASE, DIGITS, bigToDigits, toDigits } from './digits.ts';
import * as Tag from './format.ts';
import { writePayload } from './payload.ts';

const BOXES = {
  Number: Tag.BOXED_NUMBER,
  BigInt: Tag.BOXED_BIGINT,
  Boolean: Tag.BOXED_BOOLEAN,
  String: Tag.BOXED_STRING,
};
const STRING_HEADS = /* @__PURE__ */ smallHeads(Tag.STRING);
const OBJECT_HEADS = /* @__PURE__ */ smallHeads(Tag.OBJECT);
const ARRAY_HEADS = /* @__PURE__ */ smallHeads(Tag.ARRAY);

/** One value as text, after `prefix`. */
export function writeDocument(prefix: string, value: unknown, maxDepth: number): string {
  const writer = new Writer(maxDepth);
  writer.tail = prefix;
  reportingRefusal(() => writer.value(value, 0));
  return writer.finish();
}

function smallHeads(tag: number): string[] {
  return Array.from(DIGITS, (digit) => DIGITS[tag] + digit);
}

function long(number: number): string {
  return toDigits(number) + ' ';
}

/** A tag and a count, in the small form where the count fits. */
function head(smallTag: number, count: number): string {
  return count < BASE ? DIGITS[smallTag] + DIGITS[count] : DIGITS[smallTag + 1] + long(count);
}

function stringText(text: string): string {
  return (text.length < BASE ? STRING_HEADS[text.length] : head(Tag.STRING, text.length)) + text;
}

function numberText(number: number): string {
  if (Object.is(number, 0)) return DIGITS[Tag.ZERO];
  if (number === 0 || !Number.isSafeInteger(number)) {
    const text = number === 0 ? '-0' : `${number}`;
    return DIGITS[Tag.FLOAT] + long(text.length) + text;
  }
  const size = Math.abs(number);
  return size < BASE
    ? DIGITS[number > 0 ? Tag.POSITIVE : Tag.NEGATIVE] + DIGITS[size]
    : DIGITS[number > 0 ? Tag.LONG_POSITIVE : Tag.LONG_NEGATIVE] + long(size);
}

function regExpText(pattern: RegExp): string {
  const [source, flags] = patternOf(pattern);
  return stringText(source) + stringText(flags);
}

function primitiveText(value: unknown): string {
  if (typeof value === 'string') return stringText(value);
  if (typeof value === 'number') return numberText(value);
  if (typeof value === 'boolean') return DIGITS[value ? Tag.TRUE : Tag.FALSE];
  if (value === null) return DIGITS[Tag.NULL];
  if (value === undefined) return DIGITS[Tag.UNDEFINED];
  if (typeof value !== 'bigint') throw new Refusal(`Cannot serialize a ${typeof value}`);
  return `${value < 0 ? DIGITS[Tag.NEGATIVE_BIGINT] + bigToDigits(-value) : DIGITS[Tag.BIGINT] + bigToDigits(value)} `;
}

/** A small Node.js Buffer is a window on a pool that holds unrelated data, which must not be stored with it. */
function isPooled(view: ArrayBufferView): boolean {
  return (view.constructor as { poolSize?: number }).poolSize === view.buffer.byteLength;
}

class Writer extends Output {
  private readonly numbers = new Map<object, number>();
  private readonly polluted = isPolluted();
  private readonly maxDepth: number;

  constructor(maxDepth: number) {
    super();
    this.maxDepth = maxDepth;
  }

  value(value: unknown, depth: number): void {
    if (typeof value !== 'object' || value === null) {
      this.tail += primitiveText(value);
      return;
    }
    const number = this.numbers.get(value);
    if (number !== undefined) this.tail += DIGITS[Tag.REFERENCE] + long(number);
    else if (Array.isArray(value)) this.list(value, value, Tag.ARRAY, depth);
    else if (Object.getPrototypeOf(value) === Object.prototype) this.object(value, depth);
    else this.instance(value, depth);
  }

  private number(value: object): void {
    this.numbers.set(value, this.numbers.size + 1);
  }

  private open(container: object, depth: number): void {
    if (depth >= this.maxDepth) throw new Refusal(`Nesting is deeper than ${this.maxDepth} levels (maxDepth)`);
    this.number(container);
  }

  private object(object: object, depth: number): void {
    this.open(object, depth);
    const keys = Object.keys(object);
    this.tail += keys.length < BASE ? OBJECT_HEADS[keys.length] : head(Tag.OBJECT, keys.length);
    let i = 0;
    try {
      for (; i < keys.length; i++) {
        this.tail += stringText(keys[i]);
        this.value((object as Record<string, unknown>)[keys[i]], depth + 1);
        this.settle();
      }
    } catch (error) {
      throw within(error, pathStep(keys[i]));
    }
  }

  private list(container: object, items: unknown[], tag: number, depth: number): void {
    this.open(container, depth);
    // Read once: a getter further down may change it, and the count is written already.
    const length = items.length;
    this.expect(length);
    this.tail += tag === Tag.ARRAY && length < BASE ? ARRAY_HEADS[length] : head(tag, length);
    let i = 0;
    try {
      for (; i < length; i++) {
        this.value(elementAt(items, i, this.polluted), depth + 1);
        this.settle();
      }
    } catch (error) {
      throw within(error, pathStep(i));
    }
  }

  private map(map: object, depth: number): void {
    this.open(map, depth);
    const entries = readBuiltIn(map, 'Map', itemsOf) as unknown[][];
    this.tail += head(Tag.MAP, entries.length);
    for (let i = 0; i < entries.length; i++) {
      let side = 0;
      try {
        for (; side < 2; side++) this.value(entries[i][side], depth + 1);
        this.settle();
      } catch (error) {
        throw within(error, entryStep(entries[i][0], i, side === 0));
      }
    }
  }

  private instance(value: object, depth: number): void {
    const type = typeName(value);
    switch (type) {
      case 'Object':
        return this.object(value, depth);
      case 'Map':
        return this.map(value, depth);
      case 'Set':
        return this.list(value, readBuiltIn(value, type, itemsOf), Tag.SET, depth);
      case 'ArrayBuffer':
        return this.buffer(value as ArrayBuffer);
      case 'Date':
        this.tail += DIGITS[Tag.DATE] + numberText(Date.prototype.getTime.call(readBuiltIn(value, type, trueDate)));
        return;
      case 'RegExp':
        this.tail += DIGITS[Tag.REGEXP] + readBuiltIn(value as RegExp, type, regExpText);
        return;
      case 'Number':
      case 'BigInt':
      case 'Boolean':
      case 'String':
        this.tail += DIGITS[BOXES[type]] + primitiveText(unbox(value, type));
        return;
      default:
        return this.view(value as ArrayBufferView, type);
    }
  }

  private view(view: ArrayBufferView & { length?: number }, type: string): void {
    const index = (Tag.VIEWS as readonly string[]).indexOf(type);
    if (index < 0) throw new Refusal(`Cannot serialize a value of type ${type}: the format has no tag for it`);
    this.number(view);
    const bytes = bytesOf(view);
    const { buffer, byteOffset } = isPooled(view) ? bytes.slice() : bytes;
    this.tail +=
      DIGITS[Tag.FIRST_VIEW + index] + long(byteOffset) + long(type === 'DataView' ? bytes.length : view.length!);
    this.value(buffer, 0);
  }

  private buffer(buffer: ArrayBuffer): void {
    this.number(buffer);
    const bytes = bytesOf(buffer);
    const { dense, text } = writePayload(bytes);
    this.tail += DIGITS[Tag.BUFFER] + long(bytes.length) + numberText(buffer.maxByteLength ?? bytes.length);
    this.tail += primitiveText(dense) + stringText(text);
  }
}
