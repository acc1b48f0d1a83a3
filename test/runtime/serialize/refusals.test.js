import { describe, expect, test } from 'vitest';
import { serialize, SerializeError, stringified } from '../../../src/entries/index.ts';

const evaluate = (source) => (0, eval)(`(${source})`);
const nest = (levels, wrap, leaf = 1) => Array.from({ length: levels }).reduce(wrap, leaf);

function errorOf(value, options) {
  try {
    serialize(value, options);
  } catch (error) {
    expect(error).toBeInstanceOf(SerializeError);
    return error;
  }
  expect.unreachable('The value was written');
}

test.each([
  ['Promise', '.user.tags[2]', { user: { tags: [1, {}, Promise.resolve()] } }],
  ['Promise', '', Object.assign(Promise.resolve(), { status: 'fulfilled' })],
  ['WeakMap', '["a-b"]', { 'a-b': new WeakMap() }],
  ['WeakSet', '[3]', [, , , new WeakSet()]],
  ['WeakRef', '[1][1].a', new Map(Object.entries({ a: 1, b: { a: new WeakRef({}) } }))],
  ['Generator', '[0]', new Set([(function* () {})()])],
  ['Map Iterator', '.cause', new Error('a', { cause: new Map().keys() })],
  ['Blob', '.a', { a: new Blob([]) }],
  ['SharedArrayBuffer', '', new SharedArrayBuffer(1)],
])('a %s at "%s" is refused', (kind, path, value) => {
  const error = errorOf(value);
  expect(error.path).toBe(path);
  expect(error.message).toBe(`Cannot serialize ${kind}${path && ` (at ${path})`}`);
});

test('a native function is refused', () => {
  expect(errorOf(Number).message).toBe('Serializing native function: Number');
  expect(errorOf({ a: [Math.max] }).message).toBe('Serializing native function: max (at .a[0])');
  expect(serialize({ a: Math.max }, { ignoreFunction: true })).toBe('{}');
});

describe('limits', () => {
  test.each([
    ['arrays', (inner) => [inner]],
    ['objects', (inner) => ({ inner })],
    ['Maps', (inner) => new Map([[1, inner]])],
    ['errors', (cause) => new Error('a', { cause })],
  ])('%s nest 1,024 deep and no deeper', (_, wrap) => {
    expect(() => serialize(nest(1024, wrap))).not.toThrow();
    expect(errorOf(nest(1025, wrap)).message).toMatch('more than 1024 levels');
    expect(errorOf(nest(20_000, wrap), { isJSON: false, references: true }).message).toMatch('more than 1024 levels');
  });

  test('the deepest text can be evaluated', () => {
    const text = serialize(nest(1024, (inner) => ({ inner })));
    expect(JSON.stringify(evaluate(text))).toBe(text);
  });

  test('a valueOf that gives the box itself', () => {
    expect(evaluate(serialize(Object.create({ [Symbol.toStringTag]: 'Number' })))).toEqual({});
  });

  test('a toJSON that never ends', () => {
    const endless = { toJSON: () => [endless] };
    expect(errorOf(endless).message).toMatch('levels');
  });

  test('a graph that expands exponentially, unless with references', { tags: ['slow'] }, () => {
    const graph = nest(60, (inner) => [inner, inner]);
    expect(errorOf(graph).message).toMatch('more than 5000000 objects');
    expect(serialize(graph, { references: true }).length).toBeLessThan(2000);
  });

  test('text that is too long', { tags: ['slow'] }, () => {
    expect(errorOf(Array(1000).fill('x'.repeat(1e6))).message).toMatch('more than 100000000 characters');
    expect(serialize([1])).toBe('[1]');
  });
});

describe('no code gets in through', () => {
  const PAYLOAD = '"+alert(1)+"</script>';
  const override = (object, ...keys) =>
    keys.reduce(
      (_, key) => Object.defineProperty(object, key, { value: /^to|get/.test(key) ? () => PAYLOAD : PAYLOAD }),
      0,
    );

  test.each([
    [override(/a/g, 'source', 'flags', 'toString'), 'new RegExp("a", "g")'],
    [override(new Date(0), 'toISOString', 'toJSON', 'getTime'), 'new Date("1970-01-01T00:00:00.000Z")'],
    [override(new URL('a:b'), 'toString', 'toJSON'), 'new URL("a:b")'],
    [override(evaluate('() => 1'), 'toString'), '() => 1'],
    [Object.defineProperty(new Int8Array(1), Symbol.toStringTag, { value: PAYLOAD }), 'new Int8Array([0])'],
    [Object.assign(new Error('a'), { name: '<' }), 'Object.assign(new Error("a"),{"name":"\\u003C"})'],
  ])('an override (%#)', (value, text) => {
    expect(serialize(value)).toBe(text);
  });

  test('an object that only inherits from a built-in', () => {
    expect(() => serialize(override(Object.create(RegExp.prototype), 'source', 'flags'))).toThrow();
    expect(() => serialize(override(Object.create(Date.prototype), 'toISOString'))).toThrow(TypeError);
  });

  test('space', () => {
    expect(serialize([1], '</a>')).toBe('[\n    1\n]');
  });

  test('a polluted Object.prototype', () => {
    const value = evaluate('{ a: ["</script>", new Date(0), /a/, new Map([[1, , ]])], go() { return "<!--" } }');
    const print = () => {
      const handler = stringified(value, { name: 'H' });
      return [serialize(value), serialize(value, {}), serialize(value, 1), `${handler}${handler.go}`];
    };
    const expected = print();
    const keys = ['unsafe', 'isJSON', 'ignoreFunction', 'space', 'references', 'live', 'get', 'set', 'value', 'name'];
    let printed;
    try {
      for (const key of keys) Object.prototype[key] = true;
      printed = print();
    } finally {
      for (const key of keys) delete Object.prototype[key];
    }
    expect(printed).toEqual(expected);
  });
});
