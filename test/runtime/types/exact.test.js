import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { serialize, stringified } from '../../../src/entries/index.ts';
import { exact } from '../../../src/entries/types.ts';

const evaluate = (source) => (0, eval)(`(${source})`);
const write = (value, options) => serialize(value, { types: [exact], ...options });
const bare = (members) => Object.assign(Object.create(null), members);
const KEY = Symbol.for('</script>');

test.each([
  [bare({ a: 1, ['__proto__']: 2 }), 'Object.setPrototypeOf({"a":1,["__proto__"]:2},null)'],
  [[Object(-0), Object(''), Object(false), Object(1n)], '[Object(-0),Object(""),Object(false),Object(BigInt("1"))]'],
  [KEY, 'Symbol.for("\\u003C\\u002Fscript\\u003E")'],
  [{ a: Symbol.iterator, b: Object(Symbol.match) }, '{"a":Symbol.iterator,"b":Object(Symbol.match)}'],
  [new Set([Symbol.asyncIterator]), 'new Set([Symbol.asyncIterator])'],
  [
    { a: 1, [Symbol.iterator]: null, [Symbol.for('b')]: [] },
    'Object.assign({"a":1},{[Symbol.iterator]:null,[Symbol.for("b")]:[]})',
  ],
])('writes %o', (value, text) => {
  expect(write(value)).toBe(text);
  expect(write(runInNewContext(`(${text})`))).toBe(text);
});

test('a well-known symbol that the host supplies', () => {
  expect(write(Symbol.dispose)).toBe('Symbol.dispose');
});

test('leaves all else as it is', () => {
  const unnamed = Symbol('Symbol.iterator');
  const value = [unnamed, { unnamed, [unnamed]: 1 }, new Date(0), [, 1], bare({ toJSON: evaluate('() => 1') }), 1n];
  expect(write(value, { space: 1 })).toBe(serialize(value, 1));
});

test.each([false, true])('cycles still work (references: %s)', (references) => {
  const value = { list: [], [KEY]: bare({}) };
  value[KEY].self = value[KEY];
  value[KEY][KEY] = value;
  value.list.push(value);
  const copy = evaluate(write(value, { references }));
  expect(Object.getPrototypeOf(copy[KEY])).toBe(null);
  expect([copy[KEY].self === copy[KEY], copy[KEY][KEY] === copy, copy.list[0] === copy]).toEqual([true, true, true]);
});

test('a handler without a prototype keeps its accessors', () => {
  const object = evaluate('{ __proto__: null, n: 1, get next() { return ++this.n } }');
  const handler = stringified(object, { name: 'H', types: [exact] });
  expect(runInNewContext(`${handler}[H.next, H.next, Object.getPrototypeOf(H)].map(String).join()`)).toBe('2,3,null');
});
