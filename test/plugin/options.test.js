import { transform } from 'unplugin-stringified/transform';
import vite from 'unplugin-stringified/vite';
import { expect, test } from 'vitest';

test.each([
  [{ minfy: true }, 'Unknown option `minfy`'],
  [{ toString: true }, 'Unknown option `toString`'],
  [{ carry: true }, "`carry` must be 'static', 'all' or false, not true"],
  [{ globals: 'a' }, '`globals` must be an array'],
  [{ include: [1] }, '`include` must be'],
  [{ replace: 'yes' }, '`replace` must be'],
  [{ target: 'es3' }, '`target` must be'],
  [{ target: 'netscape4' }, '`target` must be'],
  [{ report: true }, '`report` must be'],
  [{ timeout: 0 }, '`timeout` must be'],
  [{ maxMemoryMb: NaN }, '`maxMemoryMb` must be'],
  [{ maxInlineBytes: -1 }, '`maxInlineBytes` must be'],
  [{ define: ['A'] }, '`define` must be an object'],
  [{ define: { 'a-b': '1' } }, "has the key 'a-b'"],
  [{ define: { 'process.env.': '1' } }, "has the key 'process.env.'"],
  [{ define: { A: true } }, 'the value of `A` must be a string'],
  [{ define: { A: '1.2.3' } }, 'the value of `A` must be a string that holds one JavaScript expression'],
  [{ define: { A: '1) + (2' } }, 'the value of `A`'],
  [{ define: { A: '' } }, 'the value of `A`'],
  ['strict', 'must be an object'],
])('%o is an error that names it', (options, message) => {
  expect(() => vite(options)).toThrow(message);
});

test.each([
  ['src/a.ts', { timeout: undefined }, true],
  ['src/a.md', {}, false],
  ['src/a.js?raw', {}, false],
  ['node_modules/p/a.js', {}, false],
  ['src/a.js', { include: 'src/**' }, true],
  ['src/a.js', { include: './src/*.js' }, true],
  ['lib/a.js', { include: 'src/**' }, false],
  ['../.hidden/a.js', { include: '**/*.js' }, true],
  ['src/a.js', { include: [/\.js$/g], exclude: '**/a.js' }, false],
  ['node_modules/p/a.js', { include: /\.js$/ }, false],
  ['node_modules/p/a.js', { exclude: 'test/**' }, false],
  ['node_modules/p/a.js', { exclude: [] }, true],
  ['node_modules/p/a.js', { include: ['src/**', '**/node_modules/p/**'] }, true],
  ['node_modules/q/a.js', { include: ['**/*.js', '**/node_modules/p/**'] }, false],
  ['src/a.js', { include: ['src/**', '!src/old/**'] }, true],
  ['src/old/a.js', { include: ['src/**', '!src/old/**'] }, false],
  ['src/old/a.js', { include: ['!./src/old', 'src/**'] }, false],
  ['lib/a.js', { include: ['src/**', '!src/old/**'] }, false],
  ['src/a.js', { include: '!**/*.test.js' }, true],
  ['src/a.test.js', { include: '!**/*.test.js' }, false],
  ['src/a.md', { include: '!**/*.test.js' }, false],
  ['node_modules/p/a.js', { include: '!**/node_modules/q/**' }, false],
  ['node_modules/p/a.js', { exclude: ['**/node_modules/**', '!**/node_modules/p/**'] }, true],
  ['node_modules/q/a.js', { exclude: ['**/node_modules/**', '!**/node_modules/p/**'] }, false],
  ['gen/keep.js', { exclude: ['gen/**', '!gen/keep.js'] }, true],
  ['gen/a.js', { exclude: ['gen/**', '!gen/keep.js'] }, false],
  ['src/a.js', { exclude: ['gen/**', '!gen/keep.js'] }, true],
  ['src/a.js', { exclude: '!src/**' }, true],
  ['lib/a.js', { exclude: '!src/**' }, false],
  ['app/(admin)/a.js', { include: 'app/(admin)/**' }, true],
  ['app/(admin)/x/a.js', { include: 'app/(admin)' }, true],
  ['app/(admin)/a.js', { exclude: 'app/(admin)/' }, false],
  ['app/(admin)/a.js', { include: `${process.cwd()}/app/(admin)/*.js` }, true],
  ['app/admin/a.js', { exclude: 'app/(admin)/**' }, true],
  ['app/(admin)/a.js', { include: String.raw`app/\(admin\)/**` }, true],
  [
    'app/(shop)/@modal/(.)item/[id]/[[...rest]]/a.js',
    { include: 'app/(shop)/@modal/(.)item/[id]/[[...rest]]/*' },
    true,
  ],
  ['src/b/a.js', { include: 'src/[ab]/*.@(js|ts)' }, true],
  ['src/b/a.js', { include: 'src/(a|b)/*.js' }, true],
  ['src/b/a.js', { include: '!(lib)/**' }, true],
  ['src/b/a.js', { include: 'src/*' }, false],
])('%s with %o is looked at: %s', async (id, options, isLookedAt) => {
  const result = await transform("import { serialize } from 'unplugin-stringified'; serialize(1)", id, options);
  expect(result !== null).toBe(isLookedAt);
});

test.each([
  ['ie11', ['ie11']],
  [
    ['chrome80', 'safari9.1', 'node6.4'],
    ['safari9.1', 'node6.4'],
  ],
  ['es2015,hermes0.7', ['hermes0.7']],
  [['es2015', 'chrome51', 'ios10', 'node6.10'], []],
  ['esnext', []],
])('of the targets %j, %j get a notice where there is text for the page', async (target, unmet) => {
  const warningsOf = async (value) => {
    const code = `import { serialize } from 'unplugin-stringified'; serialize(${value})`;
    return (await transform(code, 'a.js', { target, strict: true })).warnings;
  };
  const named = (await warningsOf('() => 1')).flatMap(({ message }) => [...message.matchAll(/'(.*?)'/g)]);
  expect(named.map(([, name]) => name)).toEqual(unmet);
  expect(await warningsOf('1')).toEqual([]);
});
