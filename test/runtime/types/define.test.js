import { runInNewContext } from 'node:vm';
import dayjs from 'dayjs';
import { expect, test, vi } from 'vitest';
import { serialize, stringified } from '../../../src/entries/index.ts';
import { withText } from '../../../src/entries/internal.ts';
import { defineType } from '../../../src/entries/types.ts';
import { serializeWith } from '../../../src/runtime/serialize/serialize.ts';

// Functions come from text, so that the test runner's transforms cannot change them.
const evaluate = (source) => (0, eval)(`(${source})`);

class Box {
  constructor(content) {
    this.content = content;
  }
  toJSON() {
    return 'lost';
  }
}
const unpack = evaluate('(content) => ({ boxed: content })');
const box = defineType({ is: (value) => value instanceof Box, pack: (value) => value.content, unpack });
const types = [box];

test('is asked before toJSON, and the page gets a call of unpack', () => {
  expect(serialize(new Box(new Set([1n])), { types })).toBe(`(${unpack})(new Set([BigInt("1")]))`);
  expect(serialize([new Box(1)])).toBe('["lost"]');
  expect(Object.getOwnPropertyDescriptor(box, 'unpack').value).toBe(unpack);
});

test('unpack is written once, also where values of the type hold one another', () => {
  const value = [new Box(new Box(undefined)), { toJSON: () => new Box(2) }, new Map([[new Box(3), new Box(4)]])];
  const text = serialize(value, { types });
  expect(text.split('boxed')).toHaveLength(2);
  expect(evaluate(text)).toEqual([
    { boxed: { boxed: undefined } },
    { boxed: 2 },
    new Map([[{ boxed: 3 }, { boxed: 4 }]]),
  ]);
});

test('its text comes from the linker, which is asked once, or from withText', () => {
  const sourceOf = vi.fn(() => '(n) => n + "</script>"');
  const text = serializeWith({ sourceOf, wrap: String, fillNames: String }, [new Box(1), new Box(2)], { types });
  expect([evaluate(text), text.includes('</'), sourceOf.mock.calls]).toEqual([
    ['1</script>', '2</script>'],
    false,
    [[unpack]],
  ]);
  const negated = defineType({ ...box, unpack: withText(evaluate('(n) => n'), () => ['(n) => -n']) });
  expect(evaluate(serialize(new Box(1), { types: [negated] }))).toBe(-1);
});

test('a dayjs date arrives with its methods', () => {
  const day = defineType({ is: dayjs.isDayjs, pack: Number, unpack: evaluate('(time) => dayjs(time)') });
  const handler = stringified({ due: dayjs('2024-02-28') }, { name: 'H', types: [day] });
  expect(runInNewContext(`${handler}H.due.add(1, 'day').format('MM-DD')`, { dayjs })).toBe('02-29');
});

test('the first type that takes a value writes it, whatever its kind', () => {
  const anything = defineType({
    is: (value) => value.constructor !== Array && value !== 0,
    pack: () => 0,
    unpack: evaluate('{ unpack() { return "taken" } }.unpack'),
  });
  const value = [new Box(0), new WeakMap(), Symbol(), Math.max, 1n, 'a', null, undefined];
  expect(evaluate(serialize(value, { types: [box, anything], ignoreFunction: true }))).toEqual([
    { boxed: 0 },
    ...Array(5).fill('taken'),
    null,
    undefined,
  ]);
});

test('with references, a value is unpacked once', () => {
  const shared = new Box([]);
  const [first, second, content] = evaluate(serialize([shared, shared, shared.content], { types, references: true }));
  expect(second).toBe(first);
  expect(content).toBe(first.boxed);
});

test('other values are written as without types, and isJSON leaves types out', () => {
  const value = { twice: [unpack, unpack], symbol: Symbol(), list: [Symbol(), , new Date(0)] };
  expect(serialize(value, { types })).toBe(serialize(value));
  expect(serialize(new Box(1), { types, isJSON: true })).toBe('"lost"');
});

test('a cycle through the type is an error, and one beside it or inside it is not', () => {
  const own = new Box({});
  own.content.back = own;
  const outer = {};
  outer.box = new Box([outer]);
  for (const references of [false, true]) {
    const write = (value) => serialize(value, { types, references });
    expect(() => write({ own })).toThrow('Cannot serialize a cycle through a custom type (at .own.back)');
    expect(() => write(outer)).toThrow('Cannot serialize a cycle through a custom type (at .box[0])');

    const loop = [];
    const beside = { box: new Box(loop) };
    loop.push(loop);
    beside.self = beside;
    const copy = evaluate(write(beside));
    expect(copy.self).toBe(copy);
    expect(copy.box.boxed[0]).toBe(copy.box.boxed);
  }
});

test('bad input is refused, with its place', () => {
  expect(() => defineType({ is() {}, pack() {} })).toThrow(new TypeError('defineType() needs a function as "unpack"'));
  expect(() => defineType()).toThrow('"is"');
  expect(() => serialize({ a: new Box({ b: new WeakMap() }) }, { types })).toThrow('WeakMap (at .a.b)');
  expect(() => serialize([new Box()], { types: [defineType({ ...box, unpack: Number })] })).toThrow(
    'Serializing native function: Number (at [0])',
  );
  expect(() => serialize(new Box(), { types: [defineType({ ...box, pack: () => new Box() })] })).toThrow('1024 levels');
});
