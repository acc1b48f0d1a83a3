import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ParseError, deserialize, isCompressed, isSerialized, serialize } from '../../../src/entries/s14e.ts';
import { DIGITS, toDigits } from '../../../src/runtime/s14e/digits.ts';
import { compressBlock } from '../../../src/runtime/s14e/lz4.ts';
import vectors from '../../fixtures/s14e-vectors.json';
import { RUNS, mutations, thrownBy, trees } from './values.js';

const PREFIX = 'S14EDATA_1 ';
const long = (number) => `${toDigits(number)} `;
const body = (value) => serialize(value).slice(PREFIX.length);
const envelope = (size, data) => `S14EDATA/lz4_1 ${body({ size, data })}`;
const packed = (bytes) => envelope(bytes.length, compressBlock(bytes));
const emptyBuffer = (length, max = length) => `D${long(length)}${body(max)}0'&`;

describe('deserialize', () => {
  it.each(['', '{}', 'S14EDATA_2 2', undefined, null, 1])('gives undefined for %j', (text) => {
    expect([deserialize(text), isSerialized(text), isCompressed(text)]).toEqual([undefined, false, false]);
  });

  it.each([false, true])('accepts a byte-order mark and a line end (compress: %s)', (compress) => {
    const value = 'line\n'.repeat(100);
    for (const end of ['', '\n', '\r\n']) {
      const text = `\uFEFF${serialize(value, { compress })}${end}`;
      expect([deserialize(text), isSerialized(text), isCompressed(text)]).toEqual([value, true, compress]);
    }
  });

  it('makes __proto__ an own property', () => {
    const value = deserialize(serialize(JSON.parse('{"__proto__":{"admin":true}}')));
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(Object.entries(value)).toEqual([['__proto__', { admin: true }]]);
  });

  it('reads a buffer whose maxByteLength is undefined', () => {
    expect(deserialize(`${PREFIX}D* 30'&`)).toMatchObject({ byteLength: 4, resizable: false });
  });
});

describe('damaged text', () => {
  it('is an error when cut off at any point', () => {
    for (const { text } of vectors) {
      for (let end = text.indexOf(' ') + 1; end < text.length; end++) {
        const error = thrownBy(() => deserialize(text.slice(0, end)));
        expect(error).toBeInstanceOf(ParseError);
        expect(error.message).toContain('cut off');
        expect(error.offset).toBeLessThanOrEqual(end);
      }
    }
  });

  it.each([
    ['an unknown tag', '~', 'Unexpected tag 87', 0],
    ['a character that is no digit', '>(2"', 'Expected a digit', 3],
    ['a false length', `(${long(1e9)}abc`, 'length is false', 7],
    ['a false count', `?${long(2 ** 40)}2`, 'length is false', 9],
    ['a count that is too low', ">'22", 'Unexpected text', 3],
    ['a number past the safe range', `,${'~'.repeat(9)} `, 'too large', 1],
    ['a number without digits', ', ', 'Expected a digit', 1],
    ['a float that is none', '4) 0x1', 'text of a number', 3],
    ['a key that is no string', "<'22", 'Expected a string', 2],
    ['a reference ahead', ">';( ", 'Reference 2', 2],
    ['reference zero', ">';& ", 'Reference 0', 2],
    ['a view of itself', "F& & ;' ", 'Reference 1', 5],
    ['a view of an array', ">'F& & ;' ", 'has no buffer', 2],
    ['a view past its buffer', `F& + ${emptyBuffer(4)}`, 'does not fit', 0],
    ['a view that is not aligned', `I' ' ${emptyBuffer(4)}`, 'does not fit', 0],
    ['a maxByteLength below the length', emptyBuffer(8, 4), 'maxByteLength', 0],
    ['a payload past its buffer', "D* **1'0&&&&&&&&&&", 'damaged or too many', 13],
    ['a word past 32 bits', "D* **1'+~~~~~", 'damaged or too many', 8],
    ['a bad RegExp', "9''('&", 'regular expression', 0],
    ['a chain of dates', ':'.repeat(100_000), 'Expected a number', 1],
    ['a chain of views', 'F& & '.repeat(100_000), 'has no buffer', 0],
    ['deep nesting', ">'".repeat(100_000), 'deeper than 1500', 3000],
    ['a huge buffer', emptyBuffer(2 ** 40), 'maxBytes', 0],
    ['a huge maxByteLength', emptyBuffer(0, 2 ** 40), 'maxBytes', 0],
  ])('names %s and its offset', (_, text, message, offset) => {
    const error = thrownBy(() => deserialize(PREFIX + text));
    expect(error).toBeInstanceOf(ParseError);
    expect(error.message).toContain(message);
    expect(error.offset).toBe(PREFIX.length + offset);
  });

  const bytes = (text) => new TextEncoder().encode(text);
  it.each([
    ['no envelope', 'S14EDATA/lz4_1 2', 'Expected the size'],
    ['a negative size', envelope(-1, new Uint8Array(1)), 'Expected the size'],
    ['a huge size', envelope(2 ** 40, new Uint8Array(1)), 'maxBytes'],
    ['a size that the block cannot reach', envelope(1e8, new Uint8Array(1)), 'does not hold 100000000 bytes'],
    ['a size that is off by one', envelope(13, compressBlock(bytes(`${PREFIX}2`))), 'does not hold 13 bytes'],
    ['bytes that are not UTF-8', packed(Uint8Array.of(...bytes(`${PREFIX}''`), 0xff)), 'not hold a document'],
    ['compression within compression', packed(bytes(packed(bytes(`${PREFIX}2`)))), 'not hold a document'],
    ['a damaged document', packed(bytes(`${PREFIX}~`)), 'decompressed text: Unexpected tag 87 (at offset 11)'],
  ])('names, in compressed text, %s', (_, text, message) => {
    expect(() => deserialize(text)).toThrow(ParseError);
    expect(() => deserialize(text)).toThrow(message);
  });

  it('gives a value or a ParseError however it is mutated, and changes no prototype', { tags: ['slow'] }, () => {
    const documents = fc.oneof(
      fc.constantFrom(...vectors.map(({ text }) => text)),
      trees().map((value) => serialize(value)),
      trees().map((value) => serialize([value, 'x'.repeat(500)], { compress: true })),
    );
    const before = Reflect.ownKeys(Object.prototype);
    let refused = 0;
    fc.assert(
      fc.property(mutations(documents, `${DIGITS} !"`), (text) => {
        try {
          deserialize(text, { maxBytes: 1e6 });
        } catch (error) {
          expect(error).toBeInstanceOf(ParseError);
          expect(error.offset).toBeGreaterThanOrEqual(PREFIX.length);
          refused++;
        }
      }),
      { ...RUNS, numRuns: 3000 },
    );
    expect(refused).toBeGreaterThan(1000);
    expect(Reflect.ownKeys(Object.prototype)).toEqual(before);
  });
});

describe('maxBytes', () => {
  it('counts all buffers together', () => {
    const text = serialize([new ArrayBuffer(60), new ArrayBuffer(60)]);
    expect(deserialize(text, { maxBytes: 120 })).toHaveLength(2);
    expect(() => deserialize(text, { maxBytes: 119 })).toThrow('Buffers need 120 bytes');
  });

  it('limits the decompressed size', () => {
    const value = 'a'.repeat(1000);
    const { length } = serialize(value);
    const text = serialize(value, { compress: true });
    expect(deserialize(text, { maxBytes: length })).toBe(value);
    expect(() => deserialize(text, { maxBytes: length - 1 })).toThrow('LZ4 size');
  });

  it('can be raised', () => {
    const text = PREFIX + emptyBuffer(2 ** 27 + 1);
    expect(() => deserialize(text)).toThrow('maxBytes');
    expect(deserialize(text, { maxBytes: Infinity }).byteLength).toBe(2 ** 27 + 1);
  });

  it.each([NaN, -1, '1mb', null])('cannot be %s', (maxBytes) => {
    expect(() => deserialize(`${PREFIX}2`, { maxBytes })).toThrow('The option maxBytes');
  });
});

describe('maxMembers', () => {
  it('counts the members of all containers', () => {
    const text = serialize({ a: [1, 2], b: new Map([[1, new Set([1])]]) });
    expect(deserialize(text, { maxMembers: 6 }).a).toEqual([1, 2]);
    expect(() => deserialize(text, { maxMembers: 5 })).toThrow('more than 5 members (maxMembers)');
  });

  it('keeps a little compressed text from standing for millions of objects', () => {
    const text = packed(new TextEncoder().encode(`${PREFIX}?${long(5_000_001)}${'@&'.repeat(5_000_001)}`));
    expect(text.length).toBeLessThan(60_000);
    expect(() => deserialize(text)).toThrow('more than 5000000 members');
  });
});
