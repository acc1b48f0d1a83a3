import { expect, test } from 'vitest';
import { functionText } from '../../../src/runtime/serialize/functions.ts';

const SOURCE = 'go() { return "<!--" }';

test('a function is prepared once', () => {
  const fn = () => {};
  expect(functionText(fn, SOURCE, false)).toBe(functionText(fn, SOURCE, false));
});

test('and again for another source, or other escaping', () => {
  const fn = () => {};
  expect(functionText(fn, SOURCE, true)[1]).toBe('function() { return "<!--" }');
  expect(functionText(fn, SOURCE, false)[1]).not.toContain('<!--');
  expect(functionText(fn, '() => 1', false)[1]).toBe('() => 1');
});
