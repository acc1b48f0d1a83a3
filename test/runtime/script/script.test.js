import { createHash } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cspSources } from '../../../src/entries/csp.ts';
import { script, serialize, SerializeError } from '../../../src/entries/index.ts';
import { stringifiedWith } from '../../../src/runtime/handler/stringified.ts';
import { scriptWith } from '../../../src/runtime/script/script.ts';
import { serializeWith } from '../../../src/runtime/serialize/serialize.ts';

// Functions come from text, so that the test runner's transforms cannot change them.
const evaluate = (source) => (0, eval)(`(${source})`);
const list = evaluate('(...args) => args');

test('is a statement whose completion value is the result', () => {
  const text = script(evaluate('(a, b) => a + b.size'), 1, new Set([2]));
  expect(text).toBe('((a, b) => a + b.size)(1,new Set([2]));');
  expect(runInNewContext(script(evaluate('() => { globalThis.n = 1 }')) + text)).toBe(2);
});

test.each(['function (n) { return n }', '{ go(n) { return n } }.go', '{ go(n) { return super.x ?? n } }.go'])(
  'calls %s',
  (source) => expect(runInNewContext(script(evaluate(source), 3))).toBe(3),
);

test('each argument is written as serialize writes it alone', () => {
  const args = [undefined, Symbol('s'), -0, 1n, '</script>', new Date(0), { toJSON: (key) => [key] }, { toJSON() {} }];
  expect(script(list, ...args)).toBe(`(${list})(${args.map((value) => serialize(value))});`);
});

test('small arguments too, and their getters and toJSON run once', () => {
  let reads = 0;
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string(),
    fc.constantFrom('__proto__', '$&', 'a'.repeat(300)),
  );
  const makers = fc.constantFrom(
    () => Object.defineProperty({}, 'a', { enumerable: true, get: () => (reads++, 1) }),
    () => Object.defineProperty([], 0, { get: () => (reads++, 1) }),
    () => ({ toJSON: () => (reads++, 1) }),
    () => new Date(0),
    () => Object(1),
    () => Symbol(),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(text, fc.double(), fc.constantFrom(null, undefined, true, -0)),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(text, tie('value'), { maxKeys: 4 }),
      fc.oneof(
        fc.sparseArray(text, { maxLength: 3 }),
        makers.map((make) => make()),
      ),
    ),
  }));
  const counting = (write) => ((reads = 0), [write(), reads]);
  fc.assert(
    fc.property(fc.array(value, { maxLength: 3 }), (args) => {
      expect(counting(() => script(list, ...args))).toEqual(
        counting(() => `(${list})(${args.map((argument) => serialize(argument))});`),
      );
    }),
    { seed: 14, numRuns: 2000 },
  );
});

test('objects keep their identity, within an argument and between arguments', () => {
  const plain = { a: 1 };
  expect(runInNewContext(script(evaluate('(a, [b]) => a === b'), plain, [plain]))).toBe(true);
  const shared = { list };
  shared.self = shared;
  const [first, [second], fn] = runInNewContext(script(list, shared, [shared], list));
  expect([second, first.self, first.list].map((value) => value === first || value === fn)).toEqual([true, true, true]);
});

test('neither the function nor its arguments can end the element', () => {
  const text = script(evaluate('(tag) => tag + "</script><!--"'), '</script><!--');
  expect(text).not.toMatch(/<\/script|<!--/i);
  expect(runInNewContext(text)).toBe('</script><!--'.repeat(2));
});

test('bad input is refused, with its place', () => {
  expect(() => script('alert(1)')).toThrow(new TypeError('script() needs a function, not string'));
  expect(() => script(Math.max, 1)).toThrow(SerializeError);
  expect(() => script(list, 1, { a: [new WeakMap()] })).toThrow('Cannot serialize WeakMap (at [1].a[0])');
});

test('cspSources takes the result', async () => {
  const text = script(list, 'é');
  expect(await cspSources(text)).toEqual([`'sha256-${createHash('sha256').update(text).digest('base64')}'`]);
});

describe('with a linker', () => {
  const linker = { sourceOf: () => '() => 1', wrap: (text) => `wrap(${text})`, fillNames: (text) => `fill(${text})` };
  const known = { a: 1 };
  const referring = (asked = []) => ({
    sourceOf() {},
    wrap: (text) => text,
    fillNames: (text) => text,
    referenceTo: (object) => (asked.push(object), object === known ? 'KNOWN' : undefined),
  });

  test('the call is wrapped, and then its names are filled in', () => {
    expect(scriptWith(linker, list, [Math.max])).toBe('fill(wrap((() => 1)(() => 1)));');
  });

  test('a reference stands in for an argument, and for an object below the root', () => {
    expect(scriptWith(referring(), list, [known, [known]])).toBe(`(${list})(KNOWN,[KNOWN]);`);
    expect(serializeWith(referring(), known)).toBe('{"a":1}');
    expect(`${stringifiedWith(referring(), 'H', { known })}`).toBe('var H={"known":KNOWN};');
  });

  test('it is asked after toJSON, not for functions, and never with isJSON', () => {
    const asked = [];
    const value = [{ toJSON: () => known }, list];
    expect(serializeWith(referring(asked), value)).toBe(`[KNOWN,${list}]`);
    expect(serializeWith(referring(asked), value, { isJSON: true })).toBe('[{"a":1},null]');
    expect(asked).toEqual([known]);
  });
});
