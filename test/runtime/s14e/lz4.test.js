import assert from 'node:assert';
import fc from 'fast-check';
import lz4js from 'lz4js';
import { describe, expect, it } from 'vitest';
import { compressBlock, decompressBlock } from '../../../src/runtime/s14e/lz4.ts';
import { RUNS } from './values.js';

const noise = (length) => {
  let state = 1;
  return Uint8Array.from({ length }, () => (state = Math.imul(state, 1103515245) + 12345) >>> 24);
};
const repetitive = fc.array(fc.tuple(fc.uint8Array({ maxLength: 20 }), fc.nat(40))).map((runs) =>
  Uint8Array.from(
    runs.flatMap(([bytes, times]) =>
      Array(times)
        .fill([...bytes])
        .flat(),
    ),
  ),
);
const examples = [
  ...[0, 12, 13, 14, 15, 270, 70_000].flatMap((length) => [noise(length), new Uint8Array(length)]),
  // Repeats just within and just beyond the reach of a match.
  ...[65_535, 65_536].map((length) => Uint8Array.from([...noise(length), ...noise(100)])),
].map((bytes) => [bytes]);

describe('LZ4 blocks', () => {
  it('are read by an independent decoder', () => {
    const property = fc.property(repetitive, (input) => {
      const block = compressBlock(input);
      const output = new Uint8Array(input.length);
      expect(lz4js.decompressBlock(block, output, 0, block.length, 0)).toBe(input.length);
      assert.deepStrictEqual(output, input);
      assert.deepStrictEqual(decompressBlock(block, input.length), input);
    });
    fc.assert(property, { ...RUNS, examples });
  });

  it('are read from an independent encoder', () => {
    const property = fc.property(repetitive, (input) => {
      const block = new Uint8Array(lz4js.compressBound(input.length));
      const length = lz4js.compressBlock(input, block, 0, input.length, new Uint32Array(1 << 16));
      fc.pre(length > 0); // it writes no block where it finds no match
      assert.deepStrictEqual(decompressBlock(block.subarray(0, length), input.length), input);
    });
    fc.assert(property, RUNS);
  });

  it('end in five literals, as strict decoders demand', () => {
    expect([...compressBlock(new Uint8Array(20).fill(7))]).toEqual([0x1a, 7, 1, 0, 0x50, 7, 7, 7, 7, 7]);
  });

  it.each([
    ['no bytes', [], 0],
    ['literals past the block', [0x30, 1], 3],
    ['literals past the size', [0x20, 1, 2], 1],
    ['a length without an end', [0xf0, 255], 270],
    ['half a distance', [0x10, 1, 1], 5],
    ['distance zero', [0x10, 1, 0, 0, 0], 5],
    ['a distance before the start', [0x10, 1, 2, 0, 0], 5],
    ['a match past the size', [0x11, 1, 1, 0, 0], 5],
  ])('are refused with %s', (_, block, size) => {
    expect(decompressBlock(Uint8Array.from(block), size)).toBeUndefined();
  });
});
