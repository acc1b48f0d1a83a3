import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { script as full } from '../../../src/entries/index.ts';
import { pinnedLite } from '../../../src/entries/internal.ts';
import { script } from '../../../src/entries/lite.ts';

const evaluate = (source) => (0, eval)(`(${source})`);
const list = evaluate('(...args) => args');

test('gives the text of the root entry for plain data', () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...'<>/\u2028"\\a$$&`\'') }));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.double(),
      fc.constantFrom(null, undefined, true, false, -0),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.oneof(text, fc.constant('__proto__')), tie('value'), { maxKeys: 3 }),
    ),
  }));
  fc.assert(
    fc.property(fc.array(value, { maxLength: 3 }), (args) => {
      expect(script(list, ...args)).toBe(full(list, ...args));
    }),
    { seed: 12, numRuns: 1000 },
  );
});

test.each([
  'n => n',
  'async n => n',
  'async (n) => n',
  'function named(n) { return n }',
  'async function* (n) {}',
  '{ go(n) { return () => n } }.go',
  '{ functional(n) {} }.functional',
  '{ asynchronous(n) {} }.asynchronous',
  '{ async go(n) {} }.go',
  '{ async *"a-b"(n) {} }["a-b"]',
])('and for the function %s', (source) => {
  expect(script(evaluate(source), 1)).toBe(full(evaluate(source), 1));
});

test('neither the function nor its arguments can end the element', () => {
  const text = script(evaluate('(tag) => tag + "</SCRIPT><!--"'), '</SCRIPT><!--');
  expect(text).not.toMatch(/<\/script|<!--/i);
  expect(runInNewContext(text)).toBe('</SCRIPT><!--'.repeat(2));
});

test('data of another realm is plain, and a repeated object is written twice', () => {
  const shared = runInNewContext('({ a: [1] })');
  expect(script(list, shared, [shared])).toBe(`(${list})({"a":[1]},[{"a":[1]}]);`);
});

test.each([
  [new Date(0), 'this type'],
  [new (class {})(), 'this type'],
  [Object(1), 'this type'],
  [1n, 'this type'],
  [Symbol('s'), 'this type'],
  [list, 'this type'],
  [[, 1], 'a hole'],
])('%o is refused with its path', (value, what) => {
  expect(() => script(list, 0, { a: [value] })).toThrow(
    new TypeError(`Cannot write ${what} (at [1].a[0]); script() in "unplugin-stringified" takes more`),
  );
});

test('so is a cycle, and what is no function with source text', () => {
  const loop = {};
  loop.next = [loop];
  expect(() => script(list, loop)).toThrow('Cannot write a cycle (at [0].next[0])');
  for (const fn of ['alert(1)', undefined, Math.max, list.bind()]) expect(() => script(fn)).toThrow('needs a function');
});

test('compiled code supplies the finished text', () => {
  expect(pinnedLite('n=>n')(list, '<')).toBe('(n=>n)("\\u003C");');
});

test('a raw NUL in a function is escaped', () => {
  const text = script(evaluate('() => "\0 \\\0 \\\\\0"'));
  expect([text.includes('\0'), runInNewContext(text)]).toEqual([false, '\0 \0 \\\0']);
});
