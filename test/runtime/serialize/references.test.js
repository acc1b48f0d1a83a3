import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { serialize } from '../../../src/entries/index.ts';

const roundTrip = (value, options) => (0, eval)(`(${serialize(value, options)})`);

/** For each kind of container: how to make one, add to it, and list what it holds. */
const KINDS = [
  [() => ({}), (node, child) => (node[`k${Object.keys(node).length}`] = child)],
  [() => [], (node, child) => node.push(child)],
  [() => [,], (node, child) => node.push(child)],
  [() => new Set(), (node, child) => node.add(child)],
  [() => new Map(), (node, child) => node.set(child, child)],
  [() => new TypeError('a', { cause: 1 }), (node, child) => (node.cause = child)],
  [() => new AggregateError([], 'a'), (node, child) => (node.extra = child)],
  [() => ({}), (node, value) => Object.defineProperty(node, '__proto__', { value, enumerable: true, writable: true })],
];

/** The shape of a graph: each object's class and members in order, with objects numbered as they are met. */
function shapeOf(root) {
  const nodes = [root];
  const number = (value) => (typeof value !== 'object' ? `${value}` : nodes.indexOf(value) + 1 || nodes.push(value));
  const shape = [];
  for (const node of nodes) {
    const members = node.entries ? [...node.entries()] : Object.entries(node);
    shape.push([node.constructor.name, Object.keys(node), node.message, [...members.flat(), node.cause].map(number)]);
  }
  return shape;
}

test.each(KINDS)('a container that holds itself (%#)', (make, add) => {
  const node = make();
  add(node, 1);
  add(node, node);
  expect(shapeOf(roundTrip([node]))).toEqual(shapeOf([node]));
});

test('with references, any graph keeps its shape', () => {
  const edge = fc.tuple(fc.nat(), fc.nat());
  const kinds = fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 7 });
  fc.assert(
    fc.property(kinds, fc.array(edge, { maxLength: 20, size: 'max' }), fc.nat(1), (chosen, edges, space) => {
      const nodes = chosen.map(([make]) => make());
      for (const [from, to] of edges)
        chosen[from % nodes.length][1](nodes[from % nodes.length], nodes[to % nodes.length]);
      expect(shapeOf(roundTrip(nodes[0], { references: true, space }))).toEqual(shapeOf(nodes[0]));
    }),
    { seed: 4, numRuns: 500 },
  );
});

test('without references, a repeated object is a copy, with its own cycles', () => {
  const node = {};
  node.self = node;
  const [first, second] = roundTrip([node, node]);
  expect(first).not.toBe(second);
  expect(second.self).toBe(second);
});

test('references cost nothing where no object repeats', () => {
  expect(serialize({ a: [{}] }, { references: true })).toBe('{"a":[{}]}');
});

test('dates, views and functions keep their identity too', () => {
  const leaves = [new Date(0), /a/, new ArrayBuffer(1), new Uint8Array(1), () => 1];
  const [first, second] = roundTrip([leaves, [...leaves]], { references: true });
  first.forEach((leaf, index) => expect(second[index]).toBe(leaf));
});

test('100,000 shared objects', { tags: ['slow'] }, () => {
  const rows = Array.from({ length: 100_000 }, (_, id) => ({ id }));
  const [list, set] = roundTrip([rows, new Set(rows)], { references: true });
  expect(set.size).toBe(100_000);
  expect(list.every((row, id) => row.id === id && set.has(row))).toBe(true);
});

test("the wrapper adds no global, and hides none of the page's from function text", () => {
  const value = { read: (0, eval)('() => [a, e, t, n, $, _].join("")') };
  value.self = value;
  const page = { a: 1, e: 2, t: 3, n: 4, $: 5, _: 6 };
  expect(runInNewContext(`'use strict'; ${serialize(value)}.self.read()`, page)).toBe('123456');
  expect(Object.keys(page)).toHaveLength(6);
});

test('isJSON refuses a cycle', () => {
  const value = { a: [] };
  value.a.push(value);
  expect(() => serialize(value, { isJSON: true })).toThrow(expect.objectContaining({ path: '.a[0]' }));
});
