import { expect, test } from 'vitest';
import { EXPRESSION, functionText } from '../../../src/runtime/serialize/functions.ts';

const SOURCE = 'go() { return "<!--" }';

test('a source is prepared once', () => {
  expect(functionText(SOURCE, false)).toBe(functionText(SOURCE, false));
});

test('and again for other escaping', () => {
  expect(functionText(SOURCE, true)[EXPRESSION]).toBe('function() { return "<!--" }');
  expect(functionText(SOURCE, false)[EXPRESSION]).not.toContain('<!--');
});

test('but not kept for ever', () => {
  const first = functionText(SOURCE, false);
  for (let i = 0; i < 2000; i++) functionText(`() => ${i}`, false);
  expect(functionText(SOURCE, false)).not.toBe(first);
});

test.each([
  ['a string', `"${'a'.repeat(1e7)}"`],
  ['a string of escapes', `'${'\\n'.repeat(5e6)}'`],
  ['a template', `\`${'$'.repeat(1e7)}\``],
  ['a regular expression', `/${'a'.repeat(1e7)}/`],
  ['a comment', `/*${'*'.repeat(1e7)}*/ 1`],
])('a function that holds %s of ten million characters', { tags: ['slow'] }, (_, literal) => {
  const [, expression] = functionText(`"go"() { return [${literal}, "</script>"] }`, false);
  // Compared as a boolean, or a failure would print it all.
  expect(expression === `function() { return [${literal}, "\\u003C\\u002Fscript\\u003E"] }`).toBe(true);
});
