// Writes the text of `/json`.
import { pathStep } from '../error.ts';
import { Refusal, entryStep, within } from '../refusal.ts';
import { NestedOutput } from '../text/nested-output.ts';
import { elementAt } from '../values/holes.ts';
import { Tagged, isOmitted, type Resolver } from './resolver.ts';

// eslint-disable-next-line no-control-regex -- these are the characters that JSON escapes
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/;

const MAX_REMEMBERED = 1024;

function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

function remember(texts: Map<string, string>, name: string, parts: string[]): string {
  const text = parts.join('');
  if (texts.size < MAX_REMEMBERED) texts.set(name, text);
  return text;
}

/** Newer engines have `JSON.rawJSON`, whose result stands for the text inside it. */
function isRawJson(value: object): value is { rawJSON: string } {
  return 'rawJSON' in value && (JSON as { isRawJSON?(value: object): boolean }).isRawJSON?.(value) === true;
}

function looksLikeTag(object: object): boolean {
  return '__type__' in object && ['__type__', '__value__'].every((key) => Object.keys(object).includes(key));
}

export class Writer extends NestedOutput {
  private readonly resolver: Resolver;
  private readonly colon: string;
  // The same few keys and types come again and again, and fewer pieces join faster.
  private readonly keyHeads = new Map<string, string>();
  private readonly tagHeads = new Map<string, string>();

  constructor(resolver: Resolver, unit: string) {
    super(unit, '\n');
    this.resolver = resolver;
    this.colon = unit ? ': ' : ':';
  }

  /** Writes what the resolver made of `origin`. */
  value(resolved: unknown, origin: unknown): void {
    if (typeof resolved === 'string') this.tail += quote(resolved);
    else if (typeof resolved === 'number') this.tail += Object.is(resolved, -0) ? '-0' : `${resolved}`;
    else if (typeof resolved === 'boolean') this.tail += resolved;
    else if (resolved === null || isOmitted(resolved)) this.tail += 'null';
    else if (resolved instanceof Tagged) this.tagged(resolved, origin);
    else if (Array.isArray(resolved)) this.array(resolved, origin);
    else if (typeof resolved !== 'object') throw new Refusal('The toJSON of BigInt gave a BigInt');
    else if (isRawJson(resolved)) this.tail += resolved.rawJSON;
    else if (looksLikeTag(resolved)) this.lookalike(resolved, origin);
    else this.object(resolved, origin, false);
  }

  /** Here each bracket is a level, as it is for the reader. Returns what `end` needs. */
  private begin(bracket: string, origin: unknown): string {
    if (origin !== undefined && this.ancestors.includes(origin)) throw new Refusal('Cannot serialize a cycle');
    this.enter(origin);
    return this.open(bracket);
  }

  private end(bracket: string, outer: string, isEmpty: boolean): void {
    this.leave();
    this.close(bracket, outer, isEmpty);
  }

  private keyHead(key: string): string {
    return this.keyHeads.get(key) ?? remember(this.keyHeads, key, [quote(key), this.colon]);
  }

  /** `entryIndex` is the position of `items` in a Map, if they are one of its entries. */
  private array(items: unknown[], origin: unknown, entryIndex = -1): void {
    const outer = this.begin('[', origin);
    const { length } = items;
    this.expect(length * 2);
    let i = 0;
    try {
      for (; i < length; i++) {
        this.nextMember(i === 0);
        const item = elementAt(items, i, this.polluted);
        this.value(this.resolver.resolve(item, i), item);
      }
    } catch (error) {
      throw within(error, entryIndex < 0 ? pathStep(i) : entryStep(items[0], entryIndex, i === 0));
    }
    this.end(']', outer, length === 0);
  }

  /** Written as a list of entries, data with the keys of a tag is not taken for one by any reader. */
  private lookalike(object: object, origin: unknown): void {
    const outer = this.openTag('Object', origin);
    this.object(object, undefined, true);
    this.end('}', outer, false);
  }

  private object(object: object, origin: unknown, asEntries: boolean): void {
    const keys = Object.keys(object);
    const outer = this.begin(asEntries ? '[' : '{', origin);
    let isEmpty = true;
    let i = 0;
    try {
      for (; i < keys.length; i++) {
        const item = (object as Record<string, unknown>)[keys[i]];
        const resolved = this.resolver.resolve(item, keys[i]);
        if (isOmitted(resolved)) continue;
        this.nextMember(isEmpty);
        isEmpty = false;
        if (asEntries) {
          this.entry(keys[i], resolved, item);
        } else {
          this.tail += this.keyHead(keys[i]);
          this.value(resolved, item);
        }
      }
    } catch (error) {
      throw within(error, pathStep(keys[i]));
    }
    this.end(asEntries ? ']' : '}', outer, isEmpty);
  }

  private entry(key: string, resolved: unknown, origin: unknown): void {
    const outer = this.begin('[', undefined);
    this.tail += `${this.lineStart}${quote(key)},${this.lineStart}`;
    this.value(resolved, origin);
    this.end(']', outer, false);
  }

  private openTag(type: string, origin: unknown): string {
    if (!this.unit) {
      const head =
        this.tagHeads.get(type) ?? remember(this.tagHeads, type, ['{"__type__":', quote(type), ',"__value__":']);
      return this.begin(head, origin);
    }
    const outer = this.begin('{', origin);
    this.tail += `${this.lineStart}"__type__": ${quote(type)},${this.lineStart}"__value__": `;
    return outer;
  }

  private tagged({ type, payload }: Tagged, origin: unknown): void {
    const outer = this.openTag(type, origin);
    if (payload === origin) this.value(payload, undefined);
    else if (type === 'Map' && Array.isArray(payload) && payload.every(Array.isArray)) this.mapEntries(payload);
    else this.value(this.resolver.resolve(payload, '__value__'), payload);
    this.end('}', outer, false);
  }

  private mapEntries(entries: unknown[][]): void {
    const outer = this.begin('[', undefined);
    for (let i = 0; i < entries.length; i++) {
      this.nextMember(i === 0);
      this.array(entries[i], undefined, i);
    }
    this.end(']', outer, entries.length === 0);
  }
}
