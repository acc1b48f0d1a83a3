import { pathStep } from '../error.ts';
import { MAX_DEPTH, Output } from '../s14e/output.ts';
import { Refusal, entryStep, within } from '../s14e/refusal.ts';
import { Tagged, isOmitted, type Resolver } from './resolver.ts';

// eslint-disable-next-line no-control-regex -- these are the characters that JSON escapes
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/;

function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** The step to an item of a list. */
type Step = (index: number) => string;

export class Writer extends Output {
  private readonly resolver: Resolver;
  private readonly unit: string;
  private readonly colon: string;
  /** What precedes a member at the current depth. */
  private lineStart: string;
  /** For each open bracket, the user's value that it stands for, if any. */
  private readonly ancestors: unknown[] = [];

  constructor(resolver: Resolver, unit: string) {
    super();
    this.resolver = resolver;
    this.unit = unit;
    this.colon = unit ? ': ' : ':';
    this.lineStart = unit && '\n';
  }

  /** Writes what the resolver made of `origin`. */
  value(resolved: unknown, origin: unknown): void {
    if (typeof resolved === 'string') this.tail += quote(resolved);
    else if (typeof resolved === 'number') this.tail += Object.is(resolved, -0) ? '-0' : resolved;
    else if (typeof resolved === 'boolean') this.tail += resolved;
    else if (resolved === null || isOmitted(resolved)) this.tail += 'null';
    else if (resolved instanceof Tagged) this.tagged(resolved, origin);
    else if (Array.isArray(resolved)) this.array(resolved, origin, pathStep);
    else if (typeof resolved === 'object') this.object(resolved as Record<string, unknown>, origin);
    else throw new Refusal('The toJSON of BigInt gave a BigInt');
  }

  /** Goes one level in. Returns what `close` needs. */
  private open(bracket: string, origin: unknown): string {
    if (origin !== undefined && this.ancestors.includes(origin)) throw new Refusal('Cannot serialize a cycle');
    if (this.ancestors.push(origin) > MAX_DEPTH) throw new Refusal(`Nesting is deeper than ${MAX_DEPTH} levels`);
    this.tail += bracket;
    const outer = this.lineStart;
    this.lineStart += this.unit;
    return outer;
  }

  private close(bracket: string, outer: string, isEmpty: boolean): void {
    this.ancestors.pop();
    this.lineStart = outer;
    this.tail += isEmpty ? bracket : outer + bracket;
  }

  private array(items: unknown[], origin: unknown, step: Step): void {
    const outer = this.open('[', origin);
    const { length } = items;
    this.expect(length * 2);
    let i = 0;
    try {
      for (; i < length; i++) {
        this.tail += i ? ',' + this.lineStart : this.lineStart;
        const item = items[i];
        this.value(this.resolver.resolve(item, i), item);
        this.settle();
      }
    } catch (error) {
      throw within(error, step(i));
    }
    this.close(']', outer, length === 0);
  }

  private object(object: Record<string, unknown>, origin: unknown): void {
    const keys = Object.keys(object);
    if (keys.includes('__type__') && keys.includes('__value__')) return this.lookalike(object, keys, origin);
    const outer = this.open('{', origin);
    let comma = '';
    let i = 0;
    try {
      for (; i < keys.length; i++) {
        const item = object[keys[i]];
        const resolved = this.resolver.resolve(item, keys[i]);
        if (isOmitted(resolved)) continue;
        this.tail += comma + this.lineStart + quote(keys[i]) + this.colon;
        comma = ',';
        this.value(resolved, item);
        this.settle();
      }
    } catch (error) {
      throw within(error, pathStep(keys[i]));
    }
    this.close('}', outer, !comma);
  }

  private openTag(type: string, origin: unknown): string {
    const outer = this.open('{', origin);
    const { lineStart, colon } = this;
    this.tail += `${lineStart}"__type__"${colon}${quote(type)},${lineStart}"__value__"${colon}`;
    return outer;
  }

  private tagged({ type, payload }: Tagged, origin: unknown): void {
    const outer = this.openTag(type, origin);
    if (payload === origin) this.value(payload, undefined);
    else if (type === 'Map' && Array.isArray(payload) && payload.every(Array.isArray)) {
      this.pairs(payload, (pair, index) => (side) => entryStep(pair[0], index, side === 0));
    } else this.value(this.resolver.resolve(payload, '__value__'), payload);
    this.close('}', outer, false);
  }

  /** Data with the keys of a tag is written as its entries, where no reader takes it for one. */
  private lookalike(object: Record<string, unknown>, keys: string[], origin: unknown): void {
    const outer = this.openTag('Object', origin);
    const entries = keys.map((key) => [key, object[key]]).filter(([, item]) => !isOmitted(item));
    this.pairs(entries, (pair) => () => pathStep(pair[0] as string));
    this.close('}', outer, false);
  }

  private pairs(pairs: unknown[][], stepInto: (pair: unknown[], index: number) => Step): void {
    const outer = this.open('[', undefined);
    for (let i = 0; i < pairs.length; i++) {
      this.tail += i ? ',' + this.lineStart : this.lineStart;
      this.array(pairs[i], undefined, stepInto(pairs[i], i));
    }
    this.close(']', outer, pairs.length === 0);
  }
}
