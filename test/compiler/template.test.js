import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compileProgram, printedBy } from '../support/law.js';

const SCRIPT = "import { script } from 'unplugin-stringified'; ";
const LIST = "['/', '/docs/start', '/docs/api', '/blog', '/about', '</script>', '$&']";
/** Only the plugin's names for handlers differ. */
const plain = (text) => text.replace(/_\$H\w+/g, 'H');

async function expectSame(code, options) {
  const program = await compileProgram({ code });
  const printed = await printedBy(program, 'sources', options);
  expect(printed).not.toMatch(/^throws/m);
  expect(plain(await printedBy(program, 'compiled', options))).toBe(plain(printed));
  return program.compiled['main.js'];
}

describe('the literal parts of a dynamic call', () => {
  test.each([
    `serialize({ pid: process.ppid > 0, list: ${LIST}, at: new Date('2024-01-01T00:00:00Z') })`,
    `serialize([...[process.ppid > 0], { go: () => 1, list: ${LIST} }], { references: true })`,
    `script((a, b) => a + b, process.ppid > 0, ${LIST})`,
    `String(stringified({ pid: process.ppid > 0, list: ${LIST} }, { name: 'H' }))`,
  ])('are written ahead in %s', async (call) => {
    const compiled = await expectSame(`${SCRIPT}console.log(${call})`);
    expect(compiled).toMatch('prewritten(');
    expect(compiled).not.toMatch('/docs/start');
  });

  test.each([
    ['other options', `console.log(serialize([process.ppid > 0, ${LIST}], { space: 1 }))`],
    ['@runtime', `console.log(/* @runtime */ serialize([process.ppid > 0, ${LIST}]))`],
    [
      'a shared constant',
      `const list = ${LIST}; console.log(serialize([process.ppid > 0, [list], [list]], { references: true }))`,
    ],
    ['a getter', `console.log(serialize({ a: process.ppid > 0, list: ${LIST}, get n() { return this.list.length } }))`],
    ['a toJSON', `console.log(serialize({ a: process.ppid > 0, list: ${LIST}, toJSON() { return this.list[0] } }))`],
    [
      'a spread',
      `const more = { toJSON() { return [process.ppid > 0, this.list[0]] } }; console.log(serialize({ list: ${LIST}, ...more }))`,
    ],
    [
      'a handler that is used',
      `const h = stringified({ a: process.ppid > 0, list: ${LIST} }); console.log(h.list.length)`,
    ],
    [
      'a member that is printed',
      `const h = stringified({ a: process.ppid > 0, list: ${LIST} }); console.log(\`\${h.list}\`)`,
    ],
    [
      'a local date',
      `console.log(serialize([process.ppid > 0, new Date('2024-01-01T00:00'), new Date('2024-02-01 00:00')]))`,
    ],
    [
      'a patched built-in',
      `Array.prototype.toJSON = () => 1; console.log(serialize({ a: process.ppid > 0, list: ${LIST} }))`,
    ],
  ])('are left alone with %s', async (_, code) => {
    expect(await expectSame(code, { isolated: true })).not.toMatch('prewritten');
  });

  test('leave the bytes, the order of evaluation, paths, cycles and references as they are', async () => {
    const fixed = fc.constantFrom(
      ...[LIST, '-0', '"<"', '[]', '{ 2: [1n], a: /a/g, 1: null }', 'new Set([1, 1])', 'new Map([[1, { a: [] }]])'],
      ...["new Date('2024-02-29')", '[1, , 2]', '(n) => n', '{ go() { return super.go } }', '{ toJSON: (key) => key }'],
    );
    const holes = ['1', '"$$"', 'undefined', 'Symbol()', 'shared', 'loop', 'shown', 'silent', 'getter', 'fn', 'broken'];
    const hole = fc.constantFrom(...holes.map((value) => `note(${JSON.stringify(value)}, ${value})`));
    const key = fc.constantFrom('a', 'b', 'c', '1', '"<-"', '["d"]');
    const { value, object } = fc.letrec((tie) => ({
      value: fc.oneof({ maxDepth: 3 }, fc.oneof(fixed, hole), tie('array'), tie('object')),
      array: fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items}]`),
      object: fc
        .array(fc.tuple(key, tie('value')), { maxLength: 3 })
        .map((members) => `{ ${members.map((member) => member.join(': '))} }`),
    }));
    const call = fc.oneof(
      fc
        .tuple(value, hole, fc.constantFrom('', ', { references: true }'))
        .map(([a, b, options]) => `serialize([${a}, ${LIST}, ${b}]${options})`),
      fc.tuple(hole, object).map(([a, b]) => `String(stringified({ a: ${a}, list: ${LIST}, b: ${b} }))`),
      fc.tuple(value, hole).map(([a, b]) => `script((...all) => all, ${a}, ${LIST}, ${b})`),
    );
    const calls = fc.sample(call, { seed: 14, numRuns: 300 });
    const compiled = await expectSame(`${SCRIPT}
      let log;
      const note = (what, value) => (log.push(what), value);
      const shared = { a: [] }, loop = [shared], broken = { a: [new WeakMap()] }, fn = Function('return 1');
      const shown = { toJSON: (key) => note('toJSON ' + key, shared) }, silent = { toJSON() {} };
      // Out of the plugin's sight, or a handler would carry what it names.
      const getter = Function('note', 'return { get a() { return note("get", 1) } }')(note);
      loop.push(loop);
      function show(write) {
        log = [];
        try { console.log(write(), log.join()) } catch (error) { console.log(error.message, error.path, log.join()) }
      }
      ${calls.map((source) => `show(() => ${source});`).join('\n')}`);
    expect(compiled.match(/\$prewritten\(/g).length).toBeGreaterThanOrEqual(calls.length);
  });
});

describe('a handler that is only printed', () => {
  const render = (object, uses, options = '') => `
    function render(n) { const h = stringified(${object}${options}); return ${uses} }
    const [first, second] = [render(1), render(2)];
    console.log(first, second, first === second)`;
  const USES = '`${h}${h.go}` + h["on-tap"] + h.toString() + String(h.n)';

  test.each([
    ['folded', render('{ n: 1, go() {}, "on-tap": () => 1 }', USES)],
    ['pinned', render('{ n, go() {}, "on-tap": () => 1 }', USES)],
    ['pinned', render('{ n, go() {}, "on-tap": () => 1 }', USES, ', { name: "row" + n, live: true }')],
    ['runtime', render('{ n, go: Function("event", ""), "on-tap": n }', USES)],
  ])('needs no forwarding when %s (%#)', async (outcome, code) => {
    expect((await compileProgram({ code })).sites).toMatchObject([{ outcome }]);
    expect(await expectSame(code)).toMatch('".go(event)"');
  });

  test.each([
    ['a call of a method', render('{ n, go() { return ++this.n } }', 'h.go() + `${h.n}${h.go}`')],
    ['an object that others hold', `const o = { go() {} }; ${render('o', '(o.go = n, `${h.go}`)')}`],
    ['a toString of its own', render('{ n, go() {}, toString() { return "mine" } }', 'h.toString() + h.go')],
    ['a valueOf that is printed', render('{ n, go() {}, valueOf() {} }', 'h + "" + h.valueOf + h.go')],
  ])('keeps it for %s', async (_, code) => {
    expect(await expectSame(code)).not.toMatch('".go(event)"');
  });
});
