import { expect, test } from 'vitest';
import { isNative, sourceOf } from '../../../src/runtime/function-text/source.ts';

const fn = Object.assign((0, eval)('() => 1'), { toString: () => 'spoofed' });

test("the linker's text comes first, then the engine's", () => {
  expect(sourceOf(fn, { sourceOf: () => '() => 2' })).toBe('() => 2');
  expect(sourceOf(fn, { sourceOf: () => undefined })).toBe('() => 1');
  expect(sourceOf(fn)).toBe('() => 1');
});

test('built-in and bound functions are native; one that mentions native code is not', () => {
  expect(isNative(sourceOf(Math.max))).toBe(true);
  expect(isNative(sourceOf(fn.bind(null)))).toBe(true);
  expect(isNative('function () { return "{ [native code] }" }')).toBe(false);
});
