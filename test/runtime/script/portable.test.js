import { expect, test } from 'vitest';
import { cspSources } from '../../../src/entries/csp.ts';
import { portable, script, serialize, stringified } from '../../../src/entries/index.ts';
import { withText } from '../../../src/entries/internal.ts';
import { script as lite } from '../../../src/entries/lite.ts';
import { pretty } from '../../../src/entries/pretty.ts';
import { serializeWith } from '../../../src/runtime/serialize/serialize.ts';

const evaluate = (source) => (0, eval)(`(${source})`);
const TEXT = '(()=>{const K=2\nreturn n=>n*K})()';
const text = () => [TEXT];

test('without the plugin, it is the function itself', () => {
  const fn = evaluate('() => 1');
  expect(portable(fn)).toBe(fn);
  expect(Reflect.ownKeys(fn)).toEqual(['length', 'name']);
  expect(() => portable(null)).toThrow(new TypeError('portable() needs a function, not object'));
});

test('compiled code gives the function a text, and no member that shows', () => {
  const fn = evaluate('(n) => n');
  expect(withText(fn, text)).toBe(fn);
  expect([String(fn), `${fn}`, fn.toString(), Object.keys(fn), { ...fn }]).toEqual([TEXT, TEXT, TEXT, [], {}]);
  expect(String(withText(fn, () => ['n=>1']))).toBe('n=>1');
  expect(withText('document.title', text)).toBe('document.title');
});

test('every writer uses the text, after that of a linker', () => {
  const fn = withText(evaluate('(n) => n'), text);
  expect([serialize([fn]), script(fn, 1), lite(fn, 1), `${stringified({ fn }, { name: 'H' })}`]).toEqual([
    `[${TEXT}]`,
    `(${TEXT})(1);`,
    `(${TEXT})(1);`,
    `var H={"fn":${TEXT}};`,
  ]);
  expect(evaluate(pretty([fn], { inline: true }))[0](2)).toBe(4);
  expect(serializeWith({ sourceOf: () => '()=>0', wrap: String, fillNames: String }, fn)).toBe('()=>0');
});

test('a class does not pass its text on to one that extends it', () => {
  const Base = withText(evaluate('class {}'), text);
  const Derived = evaluate('(Base) => class extends Base {}')(Base);
  expect([String(Derived), serialize(Derived), pretty(Derived)]).toEqual(Array(3).fill('class extends Base {}'));
});

test.each([Object.freeze, Object.preventExtensions])('after %o, a stand-in does what the function does', (lock) => {
  const fn = lock(Object.assign(evaluate('function add(a, b) { "use strict"; return [this, a + b] }'), { unit: 'px' }));
  const standIn = withText(fn, text);
  expect([standIn.call(7, 1, 2), standIn.length, standIn.name, standIn.unit]).toEqual([[7, 3], 2, 'add', 'px']);
  expect([String(standIn), serialize(standIn)]).toEqual([TEXT, TEXT]);
  expect(String(fn)).toMatch(/^function add/);

  const Point = lock(evaluate('class { made = new.target; constructor() { this.by = new.target } }'));
  const StandIn = withText(Point, text);
  expect([new StandIn().by, new Point() instanceof StandIn]).toEqual([Point, true]);
});

test('cspSources does not take it for the method of a handler', async () => {
  await expect(cspSources(withText(evaluate('() => 1'), text))).rejects.toThrow('Argument 1 of cspSources');
});
