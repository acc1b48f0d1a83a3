import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import original from 'stringified-handler';
import { describe, expect, test } from 'vitest';
import liveStringified from '../../../src/entries/handler.ts';
import { stringified } from '../../../src/entries/index.ts';
import { stringifiedWith } from '../../../src/runtime/handler/stringified.ts';

// Objects come from text, so that the test runner's transforms cannot change their functions.
const evaluate = (source) => (0, eval)(`(${source})`);
const counter = () => evaluate('{ n: 0, go(event) { return this.n += event?.step ?? 1 } }');
const named = (object, options) => stringified(object, { name: 'H', ...options });
const onPage = (handler, code) => runInNewContext(`${handler}${code}`, { event: { step: 5 } });

test('prints a script and snippets', () => {
  const handler = named(counter());
  const script = 'var H={"n":0,"go":function(event) { return this.n += event?.step ?? 1 }};';
  expect([String(handler), handler + '', `${handler}`, handler.toString()]).toEqual(Array(4).fill(script));
  expect([String(handler.go), handler.go + '']).toEqual(['H.go(event)', 'H.go(event)']);
  expect(onPage(handler, handler.go)).toBe(5);
});

test('methods are bound, and the other members forward to the object', () => {
  const object = evaluate(
    '{ n: 0, go() { return ++this.n }, get twice() { return this.n * 2 }, set twice(v) { this.n = v / 2 } }',
  );
  const handler = named(object);
  const { go } = handler;
  expect([go(), handler.n, handler.twice]).toEqual([1, 1, 2]);
  handler.twice = 10;
  expect(object.n).toBe(5);
  handler.n = 7;
  expect(object.n).toBe(7);
  expect(handler.go).toBe(go);
  expect(Object.keys(handler)).toEqual(['n', 'go', 'twice']);
  object.go = () => 'replaced';
  expect([handler.go(), `${handler.go}`]).toEqual(['replaced', 'H.go(event)']);
});

test('a frozen object', () => {
  expect(named(Object.freeze(evaluate('{ n: 1, go() { return this.n } }'))).go()).toBe(1);
});

test('a snippet calls its method, and fits any attribute, whatever the key', () => {
  const special = fc.constantFrom(
    'on-tap',
    '',
    '0',
    '1a',
    'a b',
    '__proto__',
    'toString',
    'toJSON',
    'class',
    'a\n',
    '\ud800',
  );
  fc.assert(
    fc.property(fc.oneof(special, fc.string(), fc.string({ unit: 'binary' })), (key) => {
      const handler = named({ [key]: evaluate('(event) => event.step') });
      expect(`${handler[key]}`).toMatch(/^[\w$.,()[\]]+$/);
      expect(onPage(handler, handler[key])).toBe(5);
    }),
    { seed: 5, numRuns: 150 },
  );
});

test('own toString and valueOf are methods, and the handler still prints', () => {
  const handler = named(evaluate('{ toString() { return "mine" }, valueOf() { return 1 } }'));
  expect(handler.toString()).toBe('mine');
  for (const text of [String(handler), handler + '', `${handler}`]) expect(text).toMatch(/^var H=\{"toString":/);
});

describe('on the page', () => {
  test.each([
    [
      '{ a: (n) => n, async b() {}, *c() {}, async *d() {} }',
      '[H.a(1), H.b(), H.c(), H.d()].join()',
      '1,[object Promise],[object Generator],[object AsyncGenerator]',
    ],
    ['{ n: 1, get x() { return this.n }, set x(v) { this.n = v + 1 } }', 'H.x = 2; H.x', 3],
    ['{ a: [{ n: 1, get ["b-" + 1]() { return this.n++ } }] }', 'H.a[0]["b-1"] + H.a[0]["b-1"]', 3],
    ['{ get boom() { throw "page" } }', 'try { H.boom } catch (error) { error }', 'page'],
    ['{ get __proto__() { return "</script>" } }', 'H.__proto__', '</script>'],
    [
      'Object.defineProperty({}, "x", { enumerable: true, get: () => 4, set(...v) { this.y = v[0] } })',
      'H.x = H.x; H.y',
      4,
    ],
    ['{ go() { return super.go() } }', 'Object.setPrototypeOf(H, { go: () => 6 }).go()', 6],
    [
      '{ at: new Date(7), tags: new Set([1n]), id: { toJSON: () => 8 } }',
      '[+H.at, H.tags.has(1n), H.id].join()',
      '7,true,8',
    ],
    ['((list) => ({ a: list, b: { list } }))([])', 'H.a === H.b.list', true],
    ['((o) => (o.all = new Set([o]), o))({ all: 0, get self() { return this } })', 'H.all.has(H.self)', true],
  ])('%s', (source, code, result) => {
    const handler = named(evaluate(source));
    expect(`${handler}`).not.toMatch(/<\/script/);
    expect(onPage(handler, code)).toBe(result);
  });

  test("the handler's own toJSON is a method, also when a cycle leads back to it", () => {
    const object = evaluate('{ toJSON() { return 1 } }');
    object.self = object;
    expect(onPage(named(object), 'H.self.toJSON()')).toBe(1);
  });

  test('a handler that holds itself', () => {
    const handler = named({ ...counter(), self: null }, { live: true });
    handler.self = handler;
    expect(onPage(handler, 'H.self === H')).toBe(true);
  });
});

describe('state', () => {
  test('is that of the call', () => {
    const handler = named({ ...counter(), list: [] });
    handler.go();
    handler.list.push(1);
    expect(onPage(handler, '[H.n, H.list.length].join()')).toBe('0,0');
  });

  test('is the current one with live, as in stringified-handler', () => {
    for (const handler of [named(counter(), { live: true }), liveStringified(counter()), original(counter())]) {
      handler.go();
      expect(onPage(handler, handler.go)).toBe(6);
    }
  });
});

describe('names', () => {
  test('count up, and a named handler takes none', () => {
    const numberOf = (handler) => Number(/^var _\$H(\d+)=/.exec(handler)[1]);
    const first = numberOf(stringified({}));
    named({});
    expect(numberOf(liveStringified({}))).toBe(first + 1);
  });

  test.each(['app', '$', '_$H0', 'été'])('%s is one', (name) => {
    expect(`${stringified({}, { name })}`).toBe(`var ${name}={};`);
  });

  test.each(['', '1a', 'a-b', 'a.b', 'a\n', 'a=1;b', 'class', 'undefined', 'event', 1, null, ['a']])(
    '%j is not',
    (name) => {
      expect(() => stringified({}, { name })).toThrow(new TypeError(`Invalid handler name: ${JSON.stringify(name)}`));
    },
  );
});

test('bad input is refused at the call', () => {
  for (const object of [undefined, null, 'a', () => {}]) expect(() => stringified(object)).toThrow('must be an object');
  expect(() => stringified({ a: [new WeakMap()] })).toThrow('Cannot serialize WeakMap (at .a[0])');
});

test('a linker wraps each write and fills in names at each print', () => {
  let writes = 0;
  let prints = 0;
  const linker = {
    sourceOf: () => '() => 1',
    wrap: (text) => `wrap${++writes}(${text})`,
    fillNames: (text) => `${text}+${++prints}`,
  };
  const fixed = stringifiedWith(linker, 'site', { go() {} });
  const live = stringifiedWith(linker, 'site', {}, { name: 'mine', live: true });
  expect([`${fixed}`, `${fixed}`, `${live}`, `${live}`]).toEqual([
    'var site=wrap1({"go":() => 1})+1;',
    'var site=wrap1({"go":() => 1})+2;',
    'var mine=wrap2({})+3;',
    'var mine=wrap3({})+4;',
  ]);
});

describe('code that walks, copies or freezes objects', () => {
  test('finds only the members, in their order, on what is no plain object', () => {
    const handler = named({ a: 1, toString: 2 });
    expect(Reflect.ownKeys(handler)).toEqual(['a', 'toString']);
    expect(Object.getPrototypeOf(handler)).not.toBe(Object.prototype);
  });

  test('gets a copy that prints, if it keeps the prototype', () => {
    const handler = named(counter());
    const copy = Object.assign(Object.create(Object.getPrototypeOf(handler)), handler);
    expect([`${copy}`, `${new Proxy(handler, {})}`]).toEqual([`${handler}`, `${handler}`]);
  });
});

test('a compiled site writes a handler inside another as its object', () => {
  const linker = { sourceOf: () => undefined, wrap: (text) => text, fillNames: (text) => text };
  const state = {};
  const inner = stringified(state, { live: true });
  state.n = 1;
  expect(`${stringifiedWith(linker, 'H', { inner })}`).toBe('var H={"inner":{"n":1}};');
});

test.each(['get', 'set', 'value', 'writable'])('a polluted Object.prototype.%s leaves a handler as it is', (key) => {
  let seen;
  Object.prototype[key] = () => 'polluted';
  try {
    const handler = named(counter());
    handler.n = 4;
    seen = [handler.go(), handler.n, `${handler.go}`];
  } finally {
    delete Object.prototype[key];
  }
  expect(seen).toEqual([5, 5, 'H.go(event)']);
});
