import fc from 'fast-check';
import original from 'serialize-javascript';
import { expect, test } from 'vitest';
import serialize from '../../../src/entries/serialize.ts';

const OPTIONS = [
  undefined,
  null,
  2,
  20,
  -1,
  '\t',
  true,
  { space: 1 },
  { space: true },
  { unsafe: true },
  { unsafe: 1 },
  { ignoreFunction: true },
  { isJSON: true },
  { isJSON: true, space: 2, unsafe: true },
];
const evaluate = (source) => (0, eval)(`(${source})`);

class Point {
  x = 1;
  get inherited() {
    return 2;
  }
}

test.each(
  Object.entries({
    primitives: [null, undefined, true, 0, -1.5, 1e21, Infinity, -Infinity, ''],
    'undefined alone': undefined,
    'a symbol alone': Symbol('s'),
    symbols: { a: Symbol('a'), [Symbol('b')]: 1, c: [Symbol('c')], d: new Set([Symbol('d')]) },
    markup: { '</script>': '<!-- / > \u2028\u2029' },
    dollars: { $: ['$', '5$', '$1', '$<a>', '$"', 'a$b'], pattern: /a$/ },
    escapes: '"\\\b\f\n\r\t\0\x1f\x7f é 😀 \ud800 \udc00 \ud800\ud800\udc00',
    'a string of many chunks': 'a😀<'.repeat(5000),
    empties: [{}, [], new Map(), new Set(), { a: Symbol('a') }],
    dates: [new Date(0), new Date(8.64e15), new Date(-1e14)],
    regexps: [/a\/b</gi, new RegExp(''), new RegExp('\\n"', 'dsuy')],
    collections: { a: [new Map([[{ k: [1] }, new Set([undefined, [2]])]])], b: 1 },
    url: new URL('https://example.com/a?b=</script>'),
    sparse: { a: [[1, , { b: [2] }], new Array(3)] },
    arguments: evaluate('function () { return arguments }')(1, 2),
    boxed: [new Number(1), new String('<'), new Boolean(false)],
    instances: [new Point(), Object.assign(Object.create(null), { a: 1 }), Object.create({ a: 1 })],
    'a class with a tag': Object.assign(Object.create({ [Symbol.toStringTag]: 'Date' }), { a: 1 }),
    'keys of built-ins': { constructor: 1, toString: 2, length: 3, toJSON: 4, [Symbol.toStringTag]: 'Map' },
    toJSON: { a: { toJSON: (key) => [key] }, b: [{ toJSON: (key) => key }], c: { toJSON() {} }, d: [{ toJSON() {} }] },
    'toJSON of a Map': Object.assign(new Map([[1, 2]]), { toJSON: () => 'x' }),
    buffer: Buffer.from('hi'),
    'a function alone': evaluate('function named(a) { return a < 1 }'),
    functions: evaluate('{ a() {}, async *b(c) {}, d: (e) => "</script>", f: class { g() {} }, h: [async () => {}] }'),
    repeats: ((shared) => [shared, shared])({ a: [1] }),
  }),
)('%s', (_, value) => {
  for (const options of OPTIONS) expect(serialize(value, options)).toBe(original(value, options));
});

test('a BigInt, which isJSON refuses', () => {
  expect(serialize([0n, -(2n ** 70n)])).toBe(original([0n, -(2n ** 70n)]));
  expect(() => serialize({ a: 1n }, { isJSON: true })).toThrow('Cannot serialize BigInt as JSON (at .a)');
});

test('isJSON follows JSON for what JSON lacks', () => {
  const value = [NaN, -0, new Date(NaN), new Uint8Array(1), new Error('x'), Promise.resolve(), new URLSearchParams()];
  expect(serialize(value, { isJSON: true })).toBe(original(value, { isJSON: true }));
});

test('any value that serialize-javascript writes correctly', () => {
  // A `$` that `String.replace` would act on is escaped here, and not there.
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string()).filter((string) => !/\$[$&`']/.test(string));
  const key = text.filter((name) => name !== '__proto__');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      text,
      fc.double({ noNaN: true }).map((number) => number + 0),
      fc.constantFrom(null, undefined, true, /</g, Symbol('s'), evaluate('(a) => a')),
      fc.date({ noInvalidDate: true }),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.sparseArray(tie('value'), { maxLength: 5 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4 }),
      fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
      fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 }).map((pairs) => new Map(pairs)),
    ),
  }));
  fc.assert(
    fc.property(value, fc.constantFrom(...OPTIONS), (input, options) => {
      expect(serialize(input, options)).toBe(original(input, options));
    }),
    { seed: 2, numRuns: 1500 },
  );
});
