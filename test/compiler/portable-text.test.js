// What other libraries get from a portable function's `toString`.
import { runInNewContext } from 'node:vm';
import { parseExpressionAt } from 'acorn';
import { describe, expect, test } from 'vitest';
import { buildPage } from '../support/page.js';

const SHARED = `let n = 0; const K = 2, once = (f) => { let v; return Object.assign(() => (v ??= f()), { unit: 'px' }) };`;

/** The text of `portable(given)`, built with a minifier that lowers syntax and keeps names. */
async function textOf(given, declarations = '') {
  const { messages, print } = await buildPage({
    code: `${SHARED} ${declarations}; console.log(String(portable(${given})))`,
  });
  expect(messages).toEqual([]);
  return print();
}

const nodeOf = (text) => parseExpressionAt(text, 0, { ecmaVersion: 'latest' });
const evaluate = (text, globals) => runInNewContext(`(${text})`, globals);

describe.each([
  ['is fixed by the build', (source) => source],
  ['is chosen at run time', (source) => `dyn ? ${source} : () => K`],
])('where the function %s', { tags: ['slow'] }, (_, given) => {
  test.each([
    ['function (a, b) { return [this.q, a, b, arguments.length, K] }', {}, 2, [10, 1, 2, 3, 2]],
    ['(a, b = 0, ...c) => [a, b, c, K]', {}, 1, [1, 2, [3], 2]],
    ['async (a) => a + K', { async: true }, 1, 3],
    ['async => async + K', {}, 1, 3],
    ['async function /* * */ (a) { return a + K }', { async: true }, 1, 3],
    ['function* (a) { yield a; yield K }', { generator: true }, 1, [1, 2]],
    ['async function *each(a) { yield a; yield K }', { async: true, generator: true }, 1, [1, 2]],
  ])('%s is a function expression of its kind', async (source, kind, length, result) => {
    const text = await textOf(given(source));
    const shape = { type: 'FunctionExpression', end: text.length, async: false, generator: false, ...kind };
    expect(nodeOf(text)).toMatchObject(shape);
    const fn = evaluate(text);
    let returned = await fn.call({ q: 10 }, 1, 2, 3);
    if (kind.generator) {
      const [iterator, items] = [returned, []];
      for await (const item of iterator) items.push(item);
      returned = items;
    }
    expect([fn.length, returned]).toEqual([length, result]);
  });

  test('each evaluation makes its state once, and adds no global', async () => {
    const text = await textOf(given('function () { return this.q + ++n }'));
    const globals = {};
    const [first, second] = [evaluate(text, globals), evaluate(text, globals)];
    expect([first, first, second].map((fn) => fn.call({ q: 10 }))).toEqual([11, 12, 11]);
    expect(Reflect.ownKeys(globals)).toEqual([]);
  });

  test('text that takes nothing along stays as it is', async () => {
    expect(await textOf(given('(a) => (a)'))).toBe('(a) => (a)');
  });
});

describe('a function expression', { tags: ['slow'] }, () => {
  test('keeps its name, so that the text also declares it', async () => {
    const text = await textOf('add', 'function add(a) { return a + ++n }');
    expect(runInNewContext(`${text}\n[add.name, add(10), add(10)]`)).toEqual(['add', 11, 12]);
  });

  test('hides no global from what it takes along', async () => {
    const text = await textOf('function escape(s) { return quote(s) }', 'const quote = (s) => escape(s)');
    expect(evaluate(text)('a b')).toBe('a%20b');
  });

  test('hands a strict function its `this` as it is', async () => {
    const fn = evaluate(await textOf(`function () { 'use strict'; return [this, K] }`));
    expect([fn(), fn.call(7)]).toEqual([
      [undefined, 2],
      [7, 2],
    ]);
  });

  test('can be constructed', async () => {
    const Point = evaluate(await textOf('function P(x) { this.x = x * K; this.isOwn = this instanceof P }'));
    const point = new Point(3);
    expect([{ ...point }, point instanceof Point]).toEqual([{ x: 6, isOwn: true }, true]);
  });

  test('stands for what a factory made, and has its members once it has run', async () => {
    const text = await textOf('cached', 'const cached = once(() => ++n)');
    expect(nodeOf(text).type).toBe('FunctionExpression');
    const fn = evaluate(text);
    expect([fn(), fn(), fn.unit]).toEqual([1, 1, 'px']);
  });

  test('stands for a method', async () => {
    const text = await textOf('o.m', 'const o = { async m(a) { return a + K } }');
    expect(nodeOf(text)).toMatchObject({ type: 'FunctionExpression', async: true });
    expect(await evaluate(text)(1)).toBe(3);
  });
});

test.each([
  'class A { static k = K; get() { return K } }',
  'function A() { this.n = A.prototype.get() } A.k = K; A.prototype.get = function () { return A.k }',
])('%s has its members before any call', { tags: ['slow'] }, async (declaration) => {
  const A = evaluate(await textOf('A', declaration));
  expect([A.k, A.prototype.get(), new (class extends A {})().get()]).toEqual([2, 2, 2]);
});
