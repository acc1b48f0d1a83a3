import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ParseError, parse, reviver, stringify } from '../../../src/entries/json.ts';
import { RUNS, mutations, thrownBy, trees } from '../s14e/values.js';

const tag = (type, value) => JSON.stringify({ __type__: type, __value__: value });

describe('parse', () => {
  it.each([
    tag('Function', 'globalThis.ran = true'),
    tag('Worker', 'a.js'),
    tag('Array', 1e9),
    tag('Buffer', 1e9),
    tag('Error', 'x'),
    tag('constructor', 'x'),
    tag('__proto__', { x: 1 }),
    tag(['Set'], []),
    '{"__type__":"Set","__value__":[],"more":1}',
    '{"__type__":"Set","other":[]}',
  ])('leaves %s as data', (text) => {
    expect(parse(text)).toStrictEqual(JSON.parse(text));
    expect(JSON.parse(text, reviver)).toStrictEqual(JSON.parse(text));
  });

  it('reads a tag whose keys a database has reordered', () => {
    expect(parse('{"__value__":[1],"__type__":"Set"}')).toEqual(new Set([1]));
  });

  it.each([`{"__proto__":${tag('Set', [1])}}`, tag('Object', [['__proto__', { __type__: 'Set', __value__: [1] }]])])(
    'makes __proto__ an own property in %s',
    (text) => {
      const value = parse(text);
      expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
      expect(Object.entries(value)).toEqual([['__proto__', new Set([1])]]);
    },
  );

  it('accepts a byte-order mark, a line end, and what JSON.parse converts to text', () => {
    expect(parse(`\uFEFF${tag('Set', [1])}\r\n`)).toEqual(new Set([1]));
    expect([parse(null), parse(Buffer.from('[1]'))]).toEqual([null, [1]]);
  });
});

describe('damaged text', () => {
  it('is an error when cut off at any point', () => {
    const text = stringify({ a: [-1.5e-7, true, false, null, {}], 'b\0"': new Map([[1n, []]]) }, 1);
    for (let end = 0; end < text.length; end++) {
      expect(thrownBy(() => parse(text.slice(0, end)))).toMatchObject({
        name: 'ParseError',
        message: `The text is cut off (at offset ${end})`,
        offset: end,
      });
    }
  });

  it.each([
    ['[1,]', 3],
    ['[1 2]', 3],
    ['[01]', 2],
    ['{"a" 1}', 5],
    ['{"a":1,}', 7],
    ['{a:1}', 1],
    ['[1}', 2],
    ['"a\nb"', 2],
    ['"a\\x"', 2],
    ['{} x', 3],
    ['1,2', 1],
    ['undefined', 0],
    ['\uFEFF[?]', 2],
  ])('names the offset of the fault in %j', (text, offset) => {
    const error = thrownBy(() => parse(text));
    expect(error).toBeInstanceOf(SyntaxError);
    expect(error.message).toBe(`Unexpected ${JSON.stringify(text[offset])} in JSON (at offset ${offset})`);
  });

  it.each([
    ['Map', 5],
    ['Map', [[1]]],
    ['Map', ['ab']],
    ['Set', 'abc'],
    ['Date', 'never'],
    ['Date', {}],
    ['Date', 'foo 1'],
    ['Date', '2020-02-31T00:00:00.000Z'],
    ['Date', '1900-02-29T00:00:00.000Z'],
    ['Date', '2020-04-31'],
    ['RegExp', 'a'],
    ['RegExp', '/(/'],
    ['URL', 'nowhere'],
    ['BigInt', ''],
    ['BigInt', 1.5],
    ['Number', 'one'],
    ['Object', [[1, 2]]],
    ['Uint8Array', 1e9],
    ['Uint8Array', { length: 1e9 }],
    ['Uint8Array', [256]],
    ['Int32Array', ['NaN']],
    ['Float64Array', [null]],
    ['BigInt64Array', [1]],
    ['BigUint64Array', ['-1']],
    ['ArrayBuffer', 1e9],
  ])('names the path of a %s that holds %j', (type, value) => {
    const text = `{"list":[0,${tag(type, value)}]}`;
    const error = thrownBy(() => parse(text));
    expect(error).toBeInstanceOf(ParseError);
    expect(error.path).toBe('.list[1]');
    expect(error.message).toMatch(new RegExp(`^Invalid ${type}: expected`));
    expect(() => JSON.parse(text, reviver)).toThrow(ParseError);
  });

  it('refuses very deep nesting in a short message', () => {
    const error = thrownBy(() => parse('['.repeat(100_000) + ']'.repeat(100_000)));
    expect(error).toBeInstanceOf(ParseError);
    expect(error.message).toMatch(/^Nesting is deeper than 1500 levels.{0,250}$/);
  });

  it('gives a value or a ParseError however it is mutated, and changes no prototype', { tags: ['slow'] }, () => {
    const documents = trees(fc.date()).map((value) => stringify(value));
    const before = Reflect.ownKeys(Object.prototype);
    const faults = { syntax: 0, payload: 0 };
    fc.assert(
      fc.property(mutations(documents, '{}[]":,\\019-.eux '), (text) => {
        try {
          parse(text);
        } catch (error) {
          expect(error).toBeInstanceOf(ParseError);
          faults[error.offset === undefined ? 'payload' : 'syntax']++;
          // Where V8 names a position, it is in the same token: it counts to the faulty character, not to the token.
          const position = error.offset >= 0 && /position (\d+)/.exec(thrownBy(() => JSON.parse(text)).message)?.[1];
          if (position)
            expect(text.slice(Math.min(error.offset, position), Math.max(error.offset, position))).toMatch(
              /^[\w.+\\-]*$/,
            );
        }
      }),
      { ...RUNS, numRuns: 3000 },
    );
    expect(faults.syntax).toBeGreaterThan(1000);
    expect(faults.payload).toBeGreaterThan(10);
    expect(Reflect.ownKeys(Object.prototype)).toEqual(before);
  });
});

it.each(['2000-02-29T00:00:00.000Z', '-000004-02-29T00:00:00.000Z', '2020-12-31', '2020-01-31T23:00+02:00'])(
  'reads the date %s',
  (text) => {
    expect(parse(tag('Date', text))).toEqual(new Date(text));
  },
);

it.each([
  ['2024-01-02 03:04:05Z', '2024-01-02T03:04:05Z'],
  ['2024-01-02 03:04', '2024-01-02T03:04'],
  ['0001-01-02 03:04:05.678+02:30', '0001-01-02T03:04:05.678+02:30'],
  ['2024-01-02 03:04:05-02', '2024-01-02T03:04:05-02:00'],
])('reads the date %s, as SQL spells it', (stored, iso) => {
  expect(parse(`{"__type__":"Date","__value__":"${stored}"}`).getTime()).toBe(Date.parse(iso));
});
