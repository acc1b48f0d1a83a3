import assert from 'node:assert';
import vm from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as s14e from '../../../src/entries/s14e.ts';
import { bareContext } from './bare-context.js';
import { RUNS, nest, thrownBy, trees } from './values.js';

const { serialize, deserialize, isCompressed, SerializeError } = s14e;
const copy = (value, options) => deserialize(serialize(value, options));

describe('round trips', () => {
  it('keep every type, compressed or not', () => {
    const values = trees(
      fc.date({ noInvalidDate: true }),
      fc.constant(undefined),
      fc.oneof(fc.double(), fc.bigInt(), fc.boolean(), fc.string()).map(Object),
    );
    fc.assert(
      fc.property(values, fc.boolean(), (value, compress) => {
        const padded = [value, 'x'.repeat(2000)];
        assert.deepStrictEqual(copy(padded, { compress }), padded);
      }),
      RUNS,
    );
  });

  it('keep the shape of any graph', () => {
    const nodes = fc.array(fc.tuple(fc.nat(3), fc.array(fc.nat(), { maxLength: 4 })), { minLength: 1, maxLength: 120 });
    const children = (node) => (node instanceof Map || node instanceof Set ? [...node.values()] : Object.values(node));
    const shape = (root) => {
      const found = [root];
      for (const node of found) found.push(...new Set(children(node).filter((child) => !found.includes(child))));
      return found.map((node) => [node.constructor, children(node).map((child) => found.indexOf(child))]);
    };
    fc.assert(
      fc.property(nodes, (plans) => {
        const graph = plans.map(([kind]) => new [Object, Array, Set, Map][kind]());
        plans.forEach(([kind, targets], i) =>
          targets.forEach((target, key) => {
            const child = graph[target % graph.length];
            if (kind === 2) graph[i].add(child);
            else if (kind === 3) graph[i].set(key, child);
            else graph[i][key] = child;
          }),
        );
        expect(shape(copy(graph))).toEqual(shape(graph));
      }),
      RUNS,
    );
  });

  it('keep buffers that are mostly zeros, at every length', () => {
    const bytes = fc
      .array(fc.constantFrom(0, 0, 0, 0, 0, 1, 255), { maxLength: 24 })
      .map((list) => Uint8Array.from(list));
    fc.assert(
      fc.property(bytes, (value) => assert.deepStrictEqual(copy(value), value)),
      RUNS,
    );
  });

  it.each([
    ['a tail after a zero word', Uint8Array.of(0, 0, 0, 0, 1)],
    ['-0', -0],
    ['an invalid date', new Date(NaN)],
    ['a large buffer', Uint8Array.from({ length: 30_001 }, (_, i) => i * i)],
    ['a BigInt of many digits', -(7n ** 200_000n)],
    ['BigInts next to powers of the base', [8n, 9n, 16n, 17n, 100n].flatMap((n) => [88n ** n - 1n, 88n ** n])],
    ['long forms', [new Set(Array(90).keys()), new Map(Array(90).entries()), { ...Array(90).fill('k') }]],
  ])('keep %s', (_, value) => expect(copy(value)).toEqual(value));

  it('keep the room of a resizable buffer', () => {
    expect(copy(new ArrayBuffer(4, { maxByteLength: 16 }))).toMatchObject({ resizable: true, maxByteLength: 16 });
    expect(copy(new ArrayBuffer(4)).resizable).toBe(false);
  });

  it('turn holes into undefined, and instances into plain objects', () => {
    class Point {
      x = 1;
    }
    expect(copy([, new Point(), Object.create(null)])).toStrictEqual([undefined, { x: 1 }, {}]);
  });

  it('work through the async pair, which rejects instead of throwing', async () => {
    const value = new Set([1]);
    const pending = s14e.serializeAsync(value, { multithreaded: 2 });
    value.add(2);
    expect(await s14e.deserializeAsync(await pending)).toEqual(new Set([1]));
    await expect(s14e.serializeAsync(Symbol())).rejects.toThrow(SerializeError);
    await expect(s14e.deserializeAsync('S14EDATA_1 ')).rejects.toThrow(s14e.ParseError);
  });
});

describe('serialize', () => {
  it('writes -0 and tails in forms that the original reads', () => {
    expect(serialize(-0)).toBe('S14EDATA_1 4( -0');
    expect(serialize(Uint8Array.of(0, 0, 0, 0, 1).buffer)).toBe("S14EDATA_1 D+ *+1'-&&&&&'&");
  });

  it('writes values from another realm like its own', () => {
    const source = '[{ a: [1] }, new Map([[1, new Set([2])]]), new Date(5), /a/g, Object(1n), Int16Array.of(3)]';
    expect(serialize(vm.runInNewContext(source))).toBe(serialize(vm.runInThisContext(source)));
  });

  it('keeps the contents of built-ins that have properties of their own', () => {
    const marked = [vm.runInNewContext('new Set([1])'), Uint8Array.of(1).buffer].map((value) =>
      Object.assign(value, { mark: 1 }),
    );
    expect(serialize(marked)).toBe(serialize([new Set([1]), Uint8Array.of(1).buffer]));
  });

  it('leaves out the pool around a Buffer', () => {
    const pooled = Buffer.from('hi');
    expect(pooled.buffer.byteLength).toBeGreaterThan(2);
    expect(serialize(pooled)).toBe(serialize(Uint8Array.of(104, 105)));
  });

  it.each([
    [() => {}, 'a function'],
    [Symbol(), 'a symbol'],
    [new Error('x'), 'Error'],
    [new BigInt64Array(1), 'BigInt64Array'],
    [new URL('https://example.com'), 'URL'],
    [Promise.resolve(), 'Promise'],
    [new WeakMap(), 'WeakMap'],
    [new SharedArrayBuffer(1), 'SharedArrayBuffer'],
    [new Uint8Array(new SharedArrayBuffer(1)), 'SharedArrayBuffer'],
  ])('refuses what has no tag, with its path: %#', (value, name) => {
    const error = thrownBy(() => serialize({ user: [0, new Map([['k', value]])] }));
    expect(error).toBeInstanceOf(SerializeError);
    expect(error.path).toBe('.user[1].get("k")');
    expect(error.message).toContain(name);
  });

  it('refuses a detached buffer', () => {
    const view = new Uint8Array(4);
    structuredClone(view, { transfer: [view.buffer] });
    expect(() => serialize({ view })).toThrow(/detached.*\.view/);
  });

  it('refuses nesting past maxDepth, and an array too long to write', () => {
    expect(serialize(copy(nest(1500)))).toBe(serialize(nest(1500)));
    expect(() => serialize(nest(1501))).toThrow('deeper than 1500 levels');
    expect(deserialize(serialize(nest(1501), { maxDepth: 1501 }), { maxDepth: 1501 })).toHaveLength(1);
    expect(() => serialize(new Array(2 ** 32 - 1))).toThrow('longer than');
  });

  it('is re-entrant, and keeps nothing from a call that failed', () => {
    const shared = [1];
    const value = {
      a: shared,
      get inner() {
        expect(() => serialize([shared, Symbol()])).toThrow(SerializeError);
        return serialize([shared, shared]);
      },
      b: shared,
    };
    const { a, b, inner } = copy(value);
    expect(a).toBe(b);
    expect(inner).toBe("S14EDATA_1 >(>'*';( ");
  });

  it('writes true counts when a getter changes the containers around it', () => {
    const set = new Set();
    const list = [set, 1];
    set.add({
      get grow() {
        set.add(2);
        return list.push(3);
      },
    });
    expect(copy(list)).toEqual([new Set([{ grow: 3 }]), 1]);
  });
});

describe('compression', () => {
  const long = 'ab'.repeat(500);
  const { length } = serialize(long);

  it.each([
    [long, undefined, false],
    [long, { compress: true }, true],
    [long, { compress: true, compressThreshold: length }, true],
    [long, { compress: true, compressThreshold: length + 1 }, false],
    ['short', { compress: true }, false],
    [`${long}😀`, { compress: true }, true],
    [`${long}\ud800`, { compress: true }, false],
  ])('is used only when asked for, shorter and lossless: %#', (value, options, expected) => {
    const text = serialize(value, options);
    expect(isCompressed(text)).toBe(expected);
    expect(deserialize(text)).toBe(value);
  });
});

describe('without host globals, and with frozen built-ins', () => {
  const run = bareContext('s14e');

  it('writes the same text and reads it back', () => {
    const source = `({ toString: 'zoë 😀 %41 '.repeat(900), constructor: new Map([[1n, Uint8Array.of(1)]]) })`;
    const text = run(`entry.serialize(${source}, { compress: true })`);
    expect(isCompressed(text)).toBe(true);
    expect(text).toBe(serialize(vm.runInThisContext(source), { compress: true }));
    expect(serialize(run(`entry.deserialize(${JSON.stringify(text)})`), { compress: true })).toBe(text);
  });

  it('throws its own errors', () => {
    expect(thrownBy(() => run('entry.serialize([Symbol()])'))).toMatchObject({ name: 'SerializeError', path: '[0]' });
    expect(thrownBy(() => run('entry.deserialize("S14EDATA_1 ")'))).toMatchObject({ name: 'ParseError', offset: 11 });
  });
});
