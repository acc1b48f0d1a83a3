// Walks a value and lays it out for `/pretty`.
import { pathStep } from '../error.ts';
import { sourceOf } from '../function-text/source.ts';
import type { Linker } from '../linker.ts';
import { entryStep, readBuiltIn, within } from '../refusal.ts';
import { EXPRESSION, functionText } from '../serialize/functions.ts';
import { NestedOutput } from '../text/nested-output.ts';
import { Output } from '../text/output.ts';
import { itemsOf, patternOf, trueDate } from '../values/contents.ts';
import { elementAt, hasElement } from '../values/holes.ts';
import { bytesOf, typeName, unbox } from '../values/type-name.ts';
import { customText } from './custom-text.ts';
import { keyLiteral, primitiveLiteral, stringLiteral, type Quote } from './literals.ts';
import { joinLines } from './one-line.ts';

export interface Style {
  unit: string;
  depth: number;
  inline: boolean;
  quote: Quote;
  linker: Linker | undefined;
}

const CONTAINER = /^(?:Object|Array|Map|Set|Error)$/;
const STANDARD_ERROR = /^(?:Eval|Range|Reference|Syntax|Type|URI)?Error$/;

function isObject(value: unknown): value is object {
  return Object(value) === value;
}

function typeOf(value: object): string {
  return typeof value === 'function' ? 'Function' : Array.isArray(value) ? 'Array' : typeName(value);
}

function ownText(value: object): string {
  return value.toString();
}

export class Printer extends NestedOutput {
  private readonly style: Style;
  /** After a colon, and after a comma within a line. */
  private readonly gap: string;

  constructor(style: Style) {
    super(style.unit, style.inline ? '' : '\n');
    this.style = style;
    this.gap = style.unit && ' ';
  }

  /** As in `obj-stringify`, a string or a symbol on its own is not quoted, and a date on its own is JSON. */
  root(value: unknown): void {
    const type = isObject(value) ? typeOf(value) : '';
    if (type) value = unbox(value as object, type);
    if (typeof value === 'string' || typeof value === 'symbol') this.tail += String(value);
    else if (type === 'Date' && !Number.isNaN(readBuiltIn(value as Date, type, trueDate).getTime()))
      this.tail += JSON.stringify(value);
    else this.value(value);
  }

  private value(value: unknown): void {
    if (!isObject(value)) {
      this.tail += primitiveLiteral(value, this.style.quote);
      return;
    }
    const type = typeOf(value);
    const text = this.wholeText(value, type);
    if (text !== undefined) {
      this.tail += text;
      return;
    }

    if (this.ancestors.length + 1 > this.style.depth) return this.summary(value, type);
    this.enter(value);
    if (type === 'Array') this.array(value as unknown[]);
    else if (type === 'Object') this.object(value, Object.keys(value));
    else if (type === 'Error') this.error(value as Error);
    else this.collection(type, readBuiltIn(value, type, itemsOf));
    this.leave();
  }

  /** The text of an object whose contents are not walked. */
  private wholeText(value: object, type: string): string | undefined {
    if (this.ancestors.includes(value)) return '[Circular]';
    // The root's toString is often the very caller, so it is left alone where the root has properties to show.
    const showsProperties = this.ancestors.length === 0 && this.style.depth >= 1 && type !== 'Function';
    const custom = showsProperties ? undefined : customText(value, type);
    if (custom === undefined) return CONTAINER.test(type) ? undefined : this.leaf(value, type);
    if (type === 'Date') return stringLiteral(custom, this.style.quote);
    return this.style.inline ? custom.replaceAll('\n', '') : custom;
  }

  private leaf(value: object, type: string): string {
    const { quote, inline, linker } = this.style;
    switch (type) {
      case 'Function': {
        const source = sourceOf(value, linker);
        const text = functionText(source, true)?.[EXPRESSION] ?? source;
        return inline ? joinLines(text) : text;
      }
      case 'Date':
        return stringLiteral(readBuiltIn(value, type, ownText), quote);
      case 'RegExp':
        return `/${readBuiltIn(value, type, patternOf).join('/')}`;
      case 'URL':
      case 'URLSearchParams':
        return `new ${type}(${stringLiteral(readBuiltIn(value, type, ownText), quote)})`;
      case 'Number':
      case 'String':
      case 'Boolean':
      case 'BigInt':
        return `Object(${primitiveLiteral(unbox(value, type), quote)})`;
      case 'ArrayBuffer':
        return `${this.leaf(bytesOf(value as ArrayBuffer), 'Uint8Array')}.buffer`;
      case 'DataView':
        return `new DataView(${this.leaf(value, 'ArrayBuffer')})`;
    }
    return ArrayBuffer.isView(value) ? `new ${type}([${this.elements(value as Uint8Array)}])` : `[object ${type}]`;
  }

  private elements(array: ArrayLike<number | bigint>): string {
    this.expect(array.length * 2);
    const list = new Output();
    for (let i = 0; i < array.length; i++) {
      list.tail += (i ? `,${this.gap}` : '') + primitiveLiteral(array[i], this.style.quote);
      list.settle();
    }
    return list.finish();
  }

  /** Below `depth`: what the built-in `toString` would say. That of an array joins its items. */
  private summary(value: object, type: string): void {
    // No limit on depth applies, since nothing below is walked by recursion.
    this.ancestors.push(value);
    this.repeatLimit.count(value);
    if (Array.isArray(value)) this.joined(value);
    else this.tail += `[object ${type}]`;
    this.leave();
  }

  /** Arrays inside arrays are joined too, at any depth, so this keeps a stack of its own. */
  private joined(outermost: unknown[]): void {
    const stack: { items: unknown[]; next: number }[] = [];
    const opened = new Set<unknown>();
    const enter = (items: unknown[]): void => {
      this.expect(items.length);
      if (!items.length) this.tail += '[]';
      stack.push({ items, next: 0 });
      opened.add(items);
    };
    for (enter(outermost); stack.length; this.settle()) {
      const top = stack[stack.length - 1];
      if (top.next >= top.items.length) {
        opened.delete(stack.pop()!.items);
        continue;
      }
      if (top.next) this.tail += ',';
      const item = elementAt(top.items, top.next++, this.polluted);
      if (Array.isArray(item)) {
        this.repeatLimit.count(item);
        const text = opened.has(item) ? '[Circular]' : this.wholeText(item, 'Array');
        if (text === undefined) enter(item);
        else this.tail += text;
      } else if (typeof item === 'string') this.tail += stringLiteral(item, this.style.quote).slice(1, -1);
      else if (item !== null && item !== undefined) this.value(item);
    }
  }

  private object(object: object, keys: string[]): void {
    const outer = this.open('{');
    for (let i = 0; i < keys.length; i++) {
      this.nextMember(i === 0);
      this.tail += `${keyLiteral(keys[i], this.style.quote)}:${this.gap}`;
      try {
        this.value(Reflect.get(object, keys[i]));
      } catch (error) {
        throw within(error, pathStep(keys[i]));
      }
    }
    this.close('}', outer, keys.length === 0);
  }

  private array(items: unknown[]): void {
    const outer = this.open('[');
    const { length } = items;
    this.expect(length * (1 + this.lineStart.length));
    for (let i = 0; i < length; i++) {
      this.nextMember(i === 0);
      try {
        if (hasElement(items, i, this.polluted)) this.value(items[i]);
        else if (i === length - 1) this.tail += ','; // a last hole needs a comma of its own
      } catch (error) {
        throw within(error, pathStep(i));
      }
    }
    this.close(']', outer, length === 0);
  }

  private collection(type: string, items: unknown[]): void {
    this.tail += `new ${type}(`;
    if (type === 'Map' && items.length) this.entries(items as [unknown, unknown][]);
    else if (items.length) this.array(items);
    this.tail += ')';
  }

  private entries(entries: [unknown, unknown][]): void {
    const outer = this.open('[');
    for (let i = 0; i < entries.length; i++) {
      this.nextMember(i === 0);
      for (let side = 0; side < 2; side++) {
        this.tail += side ? `,${this.gap}` : '[';
        try {
          this.value(entries[i][side]);
        } catch (error) {
          throw within(error, entryStep(entries[i][0], i, side === 0));
        }
      }
      this.tail += ']';
    }
    this.close(']', outer, entries.length === 0);
  }

  /** The class, the message, the cause and the error's own properties; never its stack. */
  private error(error: Error): void {
    const errors: unknown = error.name === 'AggregateError' && Reflect.get(error, 'errors');
    const isAggregate = Array.isArray(errors);
    const isStandard = isAggregate || STANDARD_ERROR.test(error.name);
    const keys = Object.keys(error).filter(
      (key) => key !== 'stack' && key !== 'cause' && !(isAggregate && key === 'errors'),
    );
    if (!isStandard && !keys.includes('name')) keys.unshift('name');
    if (!isAggregate && Object.hasOwn(error, 'errors') && !keys.includes('errors')) keys.push('errors');

    if (keys.length) this.tail += 'Object.assign(';
    this.tail += `new ${isStandard ? error.name : 'Error'}(`;
    if (isAggregate) {
      try {
        this.array(errors);
      } catch (fault) {
        throw within(fault, '.errors');
      }
      this.tail += `,${this.gap}`;
    }
    this.tail += stringLiteral(`${error.message}`, this.style.quote);
    if (Object.hasOwn(error, 'cause')) {
      this.tail += `,${this.gap}`;
      this.object(error, ['cause']);
    }
    this.tail += ')';
    if (!keys.length) return;
    this.tail += `,${this.gap}`;
    this.object(error, keys);
    this.tail += ')';
  }
}
