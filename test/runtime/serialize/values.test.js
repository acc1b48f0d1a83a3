import { runInNewContext } from 'node:vm';
import * as acorn from 'acorn';
import { analyze } from 'eslint-scope';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { script, serialize, stringified } from '../../../src/entries/index.ts';
import { script as lite } from '../../../src/entries/lite.ts';
import { WRITER_GLOBALS } from '../../../src/runtime/serialize/globals.ts';
import { serializeWith, writeExpression } from '../../../src/runtime/serialize/serialize.ts';

const evaluate = (source) => (0, eval)(`(${source})`);
const bytes = new Uint8Array([1, 2, 3, 4]);
class NotFound extends RangeError {
  name = 'NotFound';
  status = 404;
}

const TEXTS = [
  [[NaN, -0], '[NaN,-0]'],
  [new Date(NaN), 'new Date(NaN)'],
  [JSON.parse('{"__proto__":{"a":1}}'), '{["__proto__"]:{"a":1}}'],
  [bytes.subarray(1, 3), 'new Uint8Array([2,3])'],
  [new Float64Array([-0, NaN, 1.5]), 'new Float64Array([-0,NaN,1.5])'],
  [new BigInt64Array([-1n]), 'new BigInt64Array([BigInt("-1")])'],
  [bytes.buffer, 'new Uint8Array([1,2,3,4]).buffer'],
  [new DataView(bytes.buffer, 2, 1), 'new DataView(new Uint8Array([3]).buffer)'],
  [new URLSearchParams('a=1&a=<'), 'new URLSearchParams("a=1&a=%3C")'],
  [new Error('</script>'), 'new Error("\\u003C\\u002Fscript\\u003E")'],
  [new TypeError('a', { cause: new Error('b') }), 'new TypeError("a",{"cause":new Error("b")})'],
  [new AggregateError([new URIError('a')], 'b'), 'new AggregateError([new URIError("a")],"b")'],
  [new NotFound('a'), 'Object.assign(new RangeError("a"),{"name":"NotFound","status":404})'],
  [new DOMException('a', 'AbortError'), 'Object.assign(new Error("a"),{"name":"AbortError"})'],
  [Object.defineProperty(new Error('a'), 'stack', { value: 'secret', enumerable: true }), 'new Error("a")'],
  [{ toJSON: () => new Date(0) }, 'new Date("1970-01-01T00:00:00.000Z")'],
  [Object.assign(evaluate('() => 1'), { toJSON: () => 2 }), '() => 1'],
  [evaluate('{ ["a" + "("]() {}, "b c"() {} }'), '{"a(":function() {},"b c":function() {}}'],
  [evaluate('{ __proto__: null, async go() { super.x } }'), '{async "go"() { super.x }}'],
  [Object.assign([], { 4e9: 1 }), 'Object.assign([],{"4000000000":1,"length":4000000001})'],
  [Object.assign([, 1], { secret: 1, '-1': 1 }), 'Array.prototype.slice.call({"1":1,"length":2})'],
  [new (class AggregateError extends Error {})('a'), 'new Error("a")'],
  [evaluate('{ function(a = {}) { return super.x } }'), '{"function"(a = {}) { return super.x }}'],
  ['ab'.match(/b/), '["b"]'],
];

test.each(TEXTS.map(([value, text]) => ({ value, text })))('writes $text', ({ value, text }) => {
  expect(serialize(value)).toBe(text);
  expect(serialize(evaluate(text))).toBe(text);
});

test('WRITER_GLOBALS has every global that the text mentions', () => {
  const cycle = new Map([[/a/, [new Set(), new URL('https://example.com'), Infinity, undefined, [, 1]]]]);
  const text = serialize([cycle.set(1, cycle), TEXTS.map(([value]) => value)]);
  const { through } = analyze(acorn.parse(text, { ecmaVersion: 2022, ranges: true }), {
    ecmaVersion: 2022,
  }).globalScope;
  expect(through.length).toBeGreaterThan(20);
  expect(WRITER_GLOBALS).toEqual(expect.arrayContaining(through.map(({ identifier }) => identifier.name)));
});

test('values from another realm', () => {
  const source = `[{ a: [1, , 2] }, new Date(0), /a/g, new Map([[1, new Set([2])]]), new Int8Array(1), new Number(1),
    new ArrayBuffer(1), new DataView(new ArrayBuffer(1)), Object.assign(new TypeError('a'), { code: 1 }), () => 1]`;
  expect(serialize(runInNewContext(source))).toBe(serialize(evaluate(source)));
});

test('any data evaluates back equal, and holds no markup', () => {
  const anything = fc.anything({
    key: fc.oneof(fc.string(), fc.constantFrom('__proto__', '</script>', '<!--')),
    stringUnit: 'binary',
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withSparseArray: true,
    withTypedArray: true,
    maxDepth: 3,
    maxKeys: 4,
  });
  fc.assert(
    fc.property(anything, fc.constantFrom(0, 2), fc.boolean(), (value, space, references) => {
      const text = serialize(value, { space, references });
      expect(text).not.toMatch(/[<\u2028\u2029]/);
      expect(evaluate(text)).toEqual(value);
    }),
    { seed: 3, numRuns: 500 },
  );
});

test('isJSON gives JSON, also for the key __proto__', () => {
  const json = '{"__proto__":{"a":[{"__proto__":1}]}}';
  expect(serialize(JSON.parse(json), { isJSON: true })).toBe(json);
});

describe('a `$` that String.replace would act on', () => {
  test('is escaped unless unsafe, and no other is', () => {
    expect(serialize({ $$: "$& $` $' $$$ $1 $" })).toBe(
      '{"\\u0024$":"\\u0024& \\u0024` \\u0024\' \\u0024\\u0024$ $1 $"}',
    );
    expect(serialize({ $$: new Error('$&') }, { unsafe: true })).toBe('{"$$":new Error("$&")}');
  });

  test('is in no text that is made of data', () => {
    const method = evaluate('() => 1');
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...'$$$&`\'"<a\\') }), (string) => {
        const plain = { [string]: string, list: [string, string] };
        const rich = [
          plain,
          new Map([[string, new Error(string)]]),
          new RegExp(`[${string}a]`),
          new URL(`a:${string}`),
        ];
        const handler = stringified({ plain, [string]: method });
        const texts = [
          serialize(rich),
          serialize(plain, { isJSON: true }),
          script(method, rich),
          script(method, plain),
        ];
        for (const text of [...texts, lite(method, plain), `${handler}`, `${handler[string]}`]) {
          expect('<a MARKER b>'.replace('MARKER', text)).toBe(`<a ${text} b>`);
        }
        expect(evaluate(serialize(rich))).toEqual(rich);
      }),
      { seed: 10, numRuns: 300 },
    );
  });
});

describe('code in the data', () => {
  test('runs once for each occurrence, in the order of JSON.stringify', () => {
    const calls = [];
    const shared = {
      get a() {
        calls.push('a');
        return { toJSON: (key) => calls.push(`toJSON ${key}`) };
      },
    };
    const value = [shared, Object.defineProperty([], 0, { get: () => calls.push('element') }), new Date(0), shared];
    JSON.stringify(value);
    const expected = calls.splice(0);
    value.push(value);
    serialize(value);
    expect(calls).toEqual(expected);
  });

  test('may serialize too, and fail at it', () => {
    const value = {
      before: 'x'.repeat(5000),
      get inner() {
        expect(() => serialize(['y'.repeat(5000), new WeakMap()])).toThrow('WeakMap');
        return serialize([1], 1);
      },
    };
    value.after = [value];
    const copy = evaluate(serialize(value));
    expect(copy).toMatchObject({ before: value.before, inner: '[\n 1\n]' });
    expect(copy.after[0]).toBe(copy);
  });
});

describe('for compiled code', () => {
  test('a linker gives function text, wraps the result and fills in names', () => {
    const linker = {
      sourceOf: () => 'go() { return "</script>" + NAME }',
      wrap: (text) => `wrap(${text})`,
      fillNames: (text) => text.replace('NAME', 'other'),
    };
    expect(serializeWith(linker, [Math.max])).toBe(
      'wrap([function() { return "\\u003C\\u002Fscript\\u003E" + other }])',
    );
  });

  test('writeExpression keeps accessors and shared objects', () => {
    const value = evaluate('((list) => ({ a: list, b: list, get size() { return this.a.length } }))([])');
    const copy = evaluate(writeExpression(value));
    copy.b.push(1);
    expect(copy.size).toBe(1);
  });
});
