import { runInNewContext } from 'node:vm';
import { describe, expect, test, vi } from 'vitest';
import { serialize } from '../../../src/entries/index.ts';
import { stringify } from '../../../src/entries/json.ts';
import { pretty } from '../../../src/entries/pretty.ts';
import * as s14e from '../../../src/entries/s14e.ts';

const bound = (target) =>
  new Proxy(target, {
    get: (_, key) =>
      typeof target[key] === 'function' && key !== 'constructor' ? target[key].bind(target) : target[key],
  });
const map = () => new Map([['a', { id: 1 }]]);

function polluted(members, run) {
  Object.assign(Object.prototype, members);
  try {
    return run();
  } finally {
    for (const key of Object.keys(members)) delete Object.prototype[key];
  }
}

class Registry extends Map {
  [Symbol.iterator]() {
    return this.values();
  }
}
class Pairs extends Set {
  [Symbol.iterator]() {
    return this.entries();
  }
}
class Query extends URLSearchParams {
  page = 1;
  get [Symbol.toStringTag]() {
    return 'Query';
  }
}

describe.each(Object.entries({ serialize, stringify, pretty, s14e: s14e.serialize }))('%s', (name, write) => {
  const urls =
    name === 's14e'
      ? []
      : [
          ['a URL with a property', Object.assign(new URL('http://a/'), { x: 1 }), new URL('http://a/')],
          ['a subclass of URLSearchParams', new Query('a=1'), new URLSearchParams('a=1')],
        ];

  test.each([
    ...urls,
    ['a foreign Map with a field', runInNewContext('new (class extends Map { max = 5 })([["a", { id: 1 }]])'), map()],
    ['a buffer with a property', Object.assign(Uint8Array.of(7).buffer, { fileStart: 0 }), Uint8Array.of(7).buffer],
    ['a Map with its own iterator', new Registry(map()), map()],
    ['a Set with its own iterator', new Pairs([1]), new Set([1])],
    ['a Map behind a Proxy', bound(map()), map()],
    ['a Date behind a Proxy', bound(new Date(1234)), new Date(1234)],
    [
      'an object that claims to be a Map',
      Object.assign(Object.create({ [Symbol.toStringTag]: 'Map' }), { a: 1 }),
      { a: 1 },
    ],
  ])('%s keeps its contents', (_, value, plain) => {
    expect(write({ value })).toBe(write({ value: plain }));
  });

  test('a built-in that cannot be read is refused with its path', () => {
    const buffer = new ArrayBuffer(1);
    const view = new DataView(buffer);
    structuredClone(buffer, { transfer: [buffer] });
    for (const value of [buffer, view, ...[map(), new Set(), new Date(), /a/].map((target) => new Proxy(target, {}))]) {
      expect(() => write({ a: [value] })).toThrow(expect.objectContaining({ name: 'SerializeError', path: '.a[0]' }));
    }
  });

  test.each(['source', 'flags'])('a RegExp look-alike whose %s is no string is refused, and not converted', (key) => {
    const toString = vi.fn(() => 'g');
    const members = { source: { value: 'a' }, flags: { value: '' }, [key]: { value: { toString } } };
    const value = Object.create(RegExp.prototype, members);
    expect(() => write({ value })).toThrow(expect.objectContaining({ name: 'SerializeError', path: '.value' }));
    expect(toString).not.toHaveBeenCalled();
  });

  test('a polluted Object.prototype changes nothing', () => {
    const value = [[, 1], new DataView(new ArrayBuffer(2)), ...urls.map(([, url]) => url)];
    const members = { 0: 'P', href: 'P', maxDepth: 0, depth: 0, inline: true };
    expect(polluted(members, () => write(value, name === 'stringify' ? 0 : {}))).toBe(write(value));
  });
});

test('a polluted Object.prototype reaches neither isJSON nor the limits of deserialize', () => {
  const text = s14e.serialize([1]);
  const read = () => [serialize([, 1], { isJSON: true }), s14e.deserialize(text, {})];
  expect(polluted({ 0: 'P', maxDepth: 0, maxMembers: 0 }, read)).toEqual(['[null,1]', [1]]);
});
