import assert from 'node:assert';
import vm from 'node:vm';
import fc from 'fast-check';
import original from 'obj-stringify';
import { afterEach, describe, expect, it, vi } from 'vitest';
import pretty, { SerializeError, pretty as named } from '../../../src/entries/pretty.ts';
import { prettyWith } from '../../../src/runtime/pretty/pretty.ts';
import { bareContext } from '../s14e/bare-context.js';
import { RUNS, nest, thrownBy, trees } from '../s14e/values.js';

const build = (source) => vm.runInThisContext(`(${source})`);
const compact = (value, options) => pretty(value, { indent: 0, ...options });
const layouts = fc.record({
  indent: fc.constantFrom(0, 2, 4, 20, '\t'),
  inline: fc.boolean(),
  singleQuotes: fc.boolean(),
});

afterEach(() => vi.restoreAllMocks());

describe('beside obj-stringify', () => {
  const status =
    '{ tasks: { open: [{ id: 22 }], done: [{ id: 3 }, { id: 4 }], ids: [1, [2, null], "x"] }, later: [{}] }';

  it.each([
    ['{ module: { rules: [{ test: /test\\.js$/, exclude: "libs/js" }] } }', { indent: '  ', singleQuotes: false }],
    ["{ methods: [{ sum: function(a, b) {\n  return a + b;\n} }, { flip: (s) => s.split('').reverse() }] }"],
    ['[function(val) {\n  return val * 2;\n}, async () => {}, class A {}]'],
    ['{ f: function(val) {\n  if (val) {\n    val++;\n  }\n  return val * 2;\n} }', { inline: true }],
    ...[0, 1, 2, 3].map((depth) => [status, { depth }]),
    ['{ issued: new Date(2012, 3, 22), info: { accidents: [{ date: new Date(NaN), damages: [] }] } }'],
    ['{ name: "list", children: { name: "popup", type: 3 } }', { inline: true }],
    ['{ maker: "apple" }', { indent: '$' }],
    ['{ price: { cents: 5, toString() { return "$0.05" } } }', { depth: 1 }],
    ['{ id: { [Symbol.toStringTag]: "Id", toString: () => "#1" } }'],
    ['{ point: new (class { x = 1 })(), later: Promise.resolve(), 1: 2, größe: 3 }', null],
    ...['"text"', '5', 'NaN', 'true', 'null', 'undefined', 'Symbol("s")', 'Object("s")'].map((source) => [source]),
    ...['function (a) { return a }', 'Math.max', 'new Date(0)', '{}', '[]'].map((source) => [source]),
  ])('prints the same for %s with %j, and logs nothing', (source, options) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const printed = pretty(build(source), options);
    expect(warn).not.toHaveBeenCalled();
    expect(printed).toBe(original(build(source), options));
  });

  it('lays out simple data the same way', () => {
    const word = fc.stringMatching(/^[a-z]{1,5}$/);
    const { container } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(word, fc.integer(), fc.constantFrom(null, true, 0.5)),
        tie('container'),
      ),
      container: fc.oneof(fc.array(tie('value'), { maxLength: 3 }), fc.dictionary(word, tie('value'), { maxKeys: 3 })),
    }));
    fc.assert(
      fc.property(container, layouts, (value, options) => {
        expect(pretty([value], options)).toBe(original([value], options));
      }),
      RUNS,
    );
  });

  it('needs an argument, and is also a named export', () => {
    expect(() => pretty()).toThrow('needs a value');
    expect(named).toBe(pretty);
  });
});

describe('pretty', () => {
  it('prints data that evaluates back equal', () => {
    const values = trees(
      fc.constantFrom(undefined, Symbol.iterator, Symbol.for("it's"), new URLSearchParams('a=1')),
      fc.sparseArray(fc.integer(), { maxLength: 5 }),
      fc.bigInt64Array(),
      fc.webUrl().map((url) => new URL(url)),
      fc.oneof(fc.double(), fc.bigInt(), fc.boolean(), fc.string()).map(Object),
    );
    fc.assert(
      fc.property(values, layouts, (value, options) => {
        const printed = pretty({ value }, options);
        assert.deepStrictEqual(build(printed), { value });
        if (options.inline) expect(printed).not.toContain('\n');
      }),
      RUNS,
    );
  });

  it.each([
    [String.raw`['it\'s "so"\\\n\u0000']`],
    [`{'on-tap':1,'':2,'01':3,['__proto__']:4}`],
    ['[undefined,NaN,-0,1n,,2,,]'],
    ['/a/g'],
    ['1n'],
    ["new Map([['a',new Set([1])],[new Map(),new Set()]])"],
    ["[Symbol('a'),Symbol(),new URL('https://example.com/')]"],
    ['[new Float32Array([1,NaN]),new Uint8Array([1]).buffer]'],
    ["new TypeError('x',{cause:1})"],
    ["Object.assign(new Error('x'),{name:'HttpError',status:404})"],
  ])('prints %s as it is spelled', (source) => {
    expect(compact(build(source))).toBe(source);
  });

  it('indents Maps and Sets', () => {
    expect(pretty(new Map([['a', new Set([1])]]))).toBe("new Map([\n  ['a', new Set([\n    1\n  ])]\n])");
  });

  it('prints cycles as [Circular], and shared objects in full', () => {
    const shared = [1];
    const root = { a: shared, b: shared };
    root.map = new Map([[root, new Set([root])]]);
    expect(compact(root)).toBe('{a:[1],b:[1],map:new Map([[[Circular],new Set([[Circular]])]])}');
    shared.push(shared);
    expect(compact([shared], { depth: 1 })).toBe('[1,[Circular]]');
  });

  it('prints methods as function expressions, and leaves their quotes alone', () => {
    const value = build(`{ a(x) { return 'a' + "b" }, async *['b c']() {} }`);
    expect(compact(value, { singleQuotes: false })).toBe(
      `{a:function(x) { return 'a' + "b" },"b c":async function*() {}}`,
    );
  });

  it('takes all function text from the linker, also below depth', () => {
    const linker = { sourceOf: () => 'go() { authored }' };
    const text = 'function() { authored }';
    const go = () => {};
    expect(prettyWith(linker, go)).toBe(text);
    expect(prettyWith(linker, [go, [go]], { indent: 0, depth: 1 })).toBe(`[${text},${text}]`);
  });

  it('prints values from another realm like its own', () => {
    const source =
      '[{ a: [1] }, new Map([[1, new Set([2])]]), new Date(5), /a/g, new RangeError("x"), Int16Array.of(3)]';
    expect(pretty(vm.runInNewContext(source))).toBe(pretty(build(source)));
    expect(bareContext('pretty')(`entry.pretty(${source})`)).toBe(pretty(build(source)));
  });

  it('stops at depth 1,000 by default, and refuses nesting past 1,500', () => {
    expect(compact(nest(5000, (a) => ({ a })))).toBe(`${'{a:'.repeat(1000)}[object Object]${'}'.repeat(1000)}`);
    expect(compact(nest(1500), { depth: Infinity })).toHaveLength(3001);
    expect(thrownBy(() => compact(nest(1501), { depth: Infinity }))).toBeInstanceOf(SerializeError);
    expect(() => pretty([new Array(2 ** 32 - 1)])).toThrow(/longer than.*at \[0\]/);
  });

  it('joins arrays below depth however deep they nest', () => {
    expect(compact(nest(20_000), { depth: 2 })).toBe(compact(nest(3), { depth: 2 }));
  });

  it('prints an AggregateError as one', () => {
    expect(compact([new AggregateError([1], 'a', { cause: 2 })])).toBe("[new AggregateError([1],'a',{cause:2})]");
  });

  it('refuses a graph that expands exponentially', { tags: ['slow'] }, () => {
    expect(() => compact(nest(60, (inner) => [inner, inner]))).toThrow('repeat more than 5000000 times');
  });
});

describe('a custom toString', () => {
  class Money {
    cents = 5;
    toString() {
      return '$0.05';
    }
  }

  it('prints a nested object, whether it is its own or inherited', () => {
    expect(compact([new Money(), { toString: () => 'mine' }, { toString: 1 }])).toBe('[$0.05,mine,{toString:1}]');
  });

  it('is not asked of the root, so it can call pretty(this)', () => {
    class Node {
      toString() {
        return `Node ${compact(this)}`;
      }
    }
    const parent = new Node();
    parent.child = Object.assign(new Node(), { id: 1 });
    expect(`${parent}`).toBe('Node {child:Node {id:1}}');
    parent.child.parent = parent;
    expect(`${parent}`).toContain('[Circular]');
  });

  it('leaves nothing behind when it throws', () => {
    const toString = vi.fn(() => 'fine').mockImplementationOnce(() => assert.fail('once'));
    const value = [{ toString }];
    expect(() => compact(value)).toThrow('once');
    expect(compact(value)).toBe('[fine]');
  });
});

describe('inline function text', () => {
  it.each([
    'function () {\n  // note\n  return 1;\n}',
    'function () {\nconst a = 1\nconst b = {}\nreturn a\n}',
    'function () {\n  return `a;\n${1};\n}`;\n}',
    'function () {\n  return\n  (1);\n}',
    'function () {\nreturn 1\n.toFixed(1)\n}',
    'function () {\nlet a = 1, b = 1\na\n++b\nreturn [a, b]\n}',
    'function () {\nconst o = { catch: () => 1 }\no.\ncatch()\nreturn "a;\\\n}"\n}',
  ])('keeps the meaning of %j', (source) => {
    expect(build(pretty(build(source), { inline: true }))()).toEqual(build(source)());
  });
});
