import { expect, test } from 'vitest';
import { toExpression } from '../../../src/runtime/function-text/method.ts';

test.each([
  ['go(a) { return a }', 'function(a) { return a }'],
  ['async go() {}', 'async function() {}'],
  ['*go() {}', 'function*() {}'],
  ['async *go() {}', 'async function*() {}'],
  ['async*go() {}', 'async function*() {}'],
  ['get x() {}', 'function() {}'],
  ['set x(v) {}', 'function(v) {}'],
  ['#secret() {}', 'function() {}'],
  ['é() {}', 'function() {}'],
  ['"a(b"(c) {}', 'function(c) {}'],
  ["'*'() {}", 'function() {}'],
  ['"=>"() {}', 'function() {}'],
  ['async"x"() {}', 'async function() {}'],
  ['1.5e+3() {}', 'function() {}'],
  ['[key("]")](a) {}', 'function(a) {}'],
  ['[(() => { return `]${[1]}` })()](a) {}', 'function(a) {}'],
  ['[/[(]/.source](a) {}', 'function(a) {}'],
  ['async [a * b]() {}', 'async function() {}'],
  ['async() {}', 'function() {}'],
  ['async /* ( */ () {}', 'function() {}'],
  ['async async() {}', 'async function() {}'],
  ['asyncGo() {}', 'function() {}'],
  ['get() {}', 'function() {}'],
  ['class() {}', 'function() {}'],
  ['class /* { */ () {}', 'function() {}'],
  ['classes() {}', 'function() {}'],
  ['function$() {}', 'function() {}'],
  ['*function() {}', 'function*() {}'],
  ['get function() {}', 'function() {}'],
  ['async /* * ( */ go // (\n (a) {}', 'async function(a) {}'],
  ['go(a = () => {}, { b } = {}) {}', 'function(a = () => {}, { b } = {}) {}'],
  ['go(a = ")") {}', 'function(a = ")") {}'],
  ['go() { return "super.x" /* super.y */ }', 'function() { return "super.x" /* super.y */ }'],
  ['go() { return super.x }', '({method() { return super.x }}).method'],
  ['async *[a]() { super["x"] }', '({async *method() { super["x"] }}).method'],
  ['function() { return super.x }', '({method() { return super.x }}).method'],
])('the method %j becomes %j', (source, expression) => {
  expect(toExpression(source)).toBe(expression);
  expect((0, eval)(`(${expression})`)).toBeTypeOf('function');
});

test.each([
  'function () {}',
  'function go() {}',
  'function*() {}',
  'function/**/go() {}',
  'async function go() {}',
  'async/**/function*() {}',
  'function () { return { go() { return super.x } } }',
  'class {}',
  'class{}',
  'class A extends mix(B) { go() { super.go() } }',
  'class/**/A {}',
  '() => {}',
  'a => { go() }',
  'async => 1',
  'get => 1',
  'async a => {}',
  'async (a) => {}',
  'async({ a } = {}) => {}',
  'async (a) /* { */ => {}',
  '(() => { const a = 1; return function () {} })()',
])('%j is an expression already', (source) => {
  expect(toExpression(source)).toBe(source);
});
