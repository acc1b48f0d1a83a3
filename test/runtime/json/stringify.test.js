import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import vm from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import json, { SerializeError, parse, reviver, stringify } from '../../../src/entries/json.ts';
import { stringifyForFold } from '../../../src/runtime/json/stringify.ts';
import { bareContext } from '../s14e/bare-context.js';
import { RUNS, nest, text, thrownBy, trees } from '../s14e/values.js';
import stored from './stored-v1.json';

const build = (source) => vm.runInThisContext(`(${source})`);
const space = fc.constantFrom(undefined, null, 0, 2, 20, '\t', '            ');

describe('beside deserializable', () => {
  const sources = [
    'new Map([["a", 1], [{ k: 1 }, new Set([new Date(0)])]])',
    '[new Map(), new Set(), {}, []]',
    '{ at: new Date(1e12), far: new Date(8.64e15), early: new Date(-6e13) }',
    '[/[^a-z/]\\/"/giu, new RegExp("")]',
    'new URL("https://example.com/a?b=c#d")',
    '{ skipped: undefined, f() {}, list: [undefined, () => {}, Symbol()], boxed: [Object(1), Object("s")] }',
    '{ error: new Error("x"), own: { toJSON: (key) => key }, sub: new (class extends Date { toJSON() { return 1 } })() }',
    'new (class extends Map {})([[1, 2]])',
  ];
  const ours = sources.flatMap((source) => [stringify(build(source)), stringify(build(source), 2)]);
  const typed = stringify([Int16Array.of(-1, 2), Float64Array.of(NaN, 0.5), BigInt64Array.of(3n)]);
  // It patches prototypes when it loads, so it gets a process of its own.
  const script = `const { stringify, parse } = require('deserializable');
    console.log(JSON.stringify({
      written: [${sources}].flatMap((value) => [stringify(value), stringify(value, 2)]),
      reread: ${JSON.stringify(ours)}.map((text) => stringify(parse(text))),
      typed: parse(${JSON.stringify(typed)}).map((array) => array.constructor.name + array),
      invalid: stringify([new Date(NaN), Buffer.from('hi')]),
    }))`;
  const theirs = JSON.parse(execFileSync(process.execPath, ['--no-warnings', '--input-type=commonjs', '-e', script]));

  it('writes the same text', () => expect(ours).toEqual(theirs.written));

  it('reads its text, and is read by it', () => {
    expect(theirs.written.map((written) => stringify(parse(written)))).toEqual(theirs.reread);
    expect(parse(theirs.written[0])).toStrictEqual(build(sources[0]));
    expect(theirs.typed).toEqual(['Int16Array-1,2', 'Float64ArrayNaN,0.5', 'BigInt64Array3']);
    expect(parse(theirs.invalid)).toEqual([new Date(NaN), Uint8Array.of(104, 105)]);
  });

  it('has the same members on its default export, and patches no prototype', () => {
    expect(Object.keys(json).join()).toBe('fixedTypes,getType,ignoredTypes,parse,patch,patchAll,reviver,stringify');
    expect(JSON.stringify([new Map(), new Set(), /a/])).toBe('[{},{},{}]');
  });
});

// Users keep this text in files and databases. Add cases, but never change one.
describe('stored text of version 1', () => {
  it.each(stored)('reads and writes $value', ({ value, text }) => {
    expect(parse(text)).toStrictEqual(build(value));
    expect(stringify(build(value))).toBe(text);
  });
});

describe('stringify', () => {
  it('writes JSON values as JSON.stringify does', () => {
    const values = fc.jsonValue({ stringUnit: 'binary' }).map((value) => JSON.parse(JSON.stringify(value)));
    fc.assert(
      fc.property(values, text, space, (value, extra, indent) => {
        expect(stringify([value, extra], indent)).toBe(JSON.stringify([value, extra], null, indent));
      }),
      RUNS,
    );
    expect([stringify(undefined), stringify(() => {}), stringify(Symbol())]).toEqual([undefined, undefined, undefined]);
  });

  it('writes dates as their toJSON does', () => {
    const dates = fc.oneof(fc.date(), fc.date({ min: new Date('-000002'), max: new Date('+010002') }));
    fc.assert(
      fc.property(dates, (date) => JSON.parse(stringify(date)).__value__ === date.toJSON()),
      RUNS,
    );
  });

  it('round-trips every type, and data that looks like a tag, through parse and through reviver', () => {
    const types = fc.constantFrom('Map', 'Object', 'Number', 'Date', 'Unknown', 5);
    const lookalike = (inner) => fc.tuple(types, inner).map(([__type__, __value__]) => ({ __type__, __value__ }));
    const values = trees(
      fc.date({ noInvalidDate: true }),
      fc.bigInt64Array(),
      fc.bigUint64Array(),
      fc.webUrl().map((url) => new URL(url)),
      lookalike(fc.oneof(trees(), lookalike(trees()))),
    );
    fc.assert(
      fc.property(values, space, (value, indent) => {
        const written = stringify(value, indent);
        assert.deepStrictEqual(parse(written), value);
        assert.deepStrictEqual(JSON.parse(written, reviver), value);
      }),
      RUNS,
    );
  });

  it('takes no result of toJSON for a tag, and tags what toJSON returns', () => {
    const data = { __type__: 'Set', __value__: [1] };
    expect(parse(stringify([{ toJSON: () => data }, { toJSON: () => new Set([1]) }]))).toEqual([data, new Set([1])]);
  });

  it('writes values from another realm like its own', () => {
    const source = '[{ a: [1] }, new Map([[1, new Set([2])]]), new Date(5), /a/g, Object(1n), Int16Array.of(3)]';
    expect(stringify(vm.runInNewContext(source))).toBe(stringify(build(source)));
  });

  it('takes no class for a built-in by its name', () => {
    expect(stringify(build('new (class Map { zoom = 1 })()'))).toBe('{"zoom":1}');
  });

  it('writes only the bytes that a view shows', () => {
    const { buffer } = Uint8Array.of(1, 2, 3, 4);
    expect(parse(stringify([new DataView(buffer, 1, 2), Buffer.from('hi')]))).toEqual([
      new DataView(Uint8Array.of(2, 3).buffer),
      Uint8Array.of(104, 105),
    ]);
  });

  it.each([
    ['.a.b[0]', (root) => ({ b: [root] })],
    ['.a.get("k")', (root) => new Map([['k', root]])],
    ['.a.keys()[0]', (root) => new Map([[root, 1]])],
    ['.a[1]', (root) => new Set([1, root])],
    ['.a.__value__', (root) => ({ __type__: 1, __value__: root })],
    ['.a[0]', (root) => ({ toJSON: () => [root] })],
  ])('refuses a cycle at %s', (path, hold) => {
    const root = {};
    root.a = hold(root);
    const error = thrownBy(() => stringify(root));
    expect(error).toBeInstanceOf(SerializeError);
    expect(error).toMatchObject({ path, message: `Cannot serialize a cycle (at ${path})` });
  });

  it('writes a shared object each time', () => {
    const shared = { a: 1 };
    expect(stringify([shared, [shared]])).toBe('[{"a":1},[{"a":1}]]');
  });

  it.each([
    [1500, (inner) => [inner]],
    [750, (inner) => new Set([inner])],
    [500, (inner) => new Map([[0, inner]])],
    [500, (inner) => ({ __type__: 0, __value__: inner })],
  ])('writes only nesting that parse reads: %#', (levels, wrap) => {
    const written = stringify(nest(levels, wrap));
    expect(stringify(parse(written))).toBe(written);
    expect(() => stringify(nest(levels + 1, wrap))).toThrow('deeper than 1500 levels');
    expect(() => parse(`[${written}]`)).toThrow('deeper than 1500 levels');
  });

  it('refuses a small graph that stands for too much text', { tags: ['slow'] }, () => {
    const level = (inner) => Array(100).fill(inner);
    expect(() => stringify(level(level(level('x'.repeat(100_000)))))).toThrow('longer than 268435456 characters');
    expect(() => stringify(new ArrayBuffer(2 ** 26 + 1))).toThrow('more than 67108864 elements');
  });

  it('refuses a graph that expands exponentially', { tags: ['slow'] }, () => {
    expect(() => stringify(nest(60, (inner) => [inner, inner]))).toThrow('repeat more than 5000000 times');
  });

  it('is re-entrant, reads each getter once, and lets its errors through', () => {
    let reads = 0;
    const value = {
      get inner() {
        reads++;
        return stringify(new Set([1]));
      },
      after: new Set([2]),
    };
    expect(parse(stringify(value))).toEqual({ inner: stringify(new Set([1])), after: new Set([2]) });
    expect(reads).toBe(1);
    const fault = new RangeError('mine');
    expect(thrownBy(() => stringify([{ toJSON: () => assert.fail(fault) }]))).toBe(fault);
  });

  it('works without host globals, and with frozen built-ins', () => {
    const source = '({ toString: new Map([[1n, new Date(0)]]), __type__: 1, __value__: Float32Array.of(NaN) })';
    const run = bareContext('json');
    expect(run(`entry.stringify(entry.parse(entry.stringify(${source})))`)).toBe(stringify(build(source)));
  });
});

describe('stringifyForFold', () => {
  it.each([
    ['{ a: [1, NaN, { toJSON: () => 1 }], __type__: 1, __value__: 2 }', false],
    ['[new Map()]', true],
    ['1n', true],
    ['new Error("x")', true],
    ['new (class Point {})()', true],
    ['{ f() {} }', true],
  ])('says whether a registered type could change %s', (source, usesRegistry) => {
    expect(stringifyForFold(build(source))).toEqual({ text: stringify(build(source)), usesRegistry });
  });
});
