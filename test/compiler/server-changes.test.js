import { expect, test } from 'vitest';
import { compileProgram, printedBy } from '../support/law.js';

const logger = (body) => `let sink = null; export function setSink(fn) { sink = fn } export function run() { ${body} }`;
const NOTIFIES = logger('if (sink) sink(1); return 1');

const compile = (library, server = '') =>
  compileProgram({
    files: { 'lib.js': library },
    code: `import { run, setSink } from './lib.js'; ${server}; console.log(page('(' + serialize(() => run()) + ')()'))`,
  });

test.each([
  ['a listener that nothing sets', NOTIFIES],
  ['an optional call of it', logger('sink?.(1); return 1')],
  ['a setter that nothing uses', logger('return sink ? sink(2) : 1')],
  [
    'a counter that a subclass reaches through super',
    `let id = 1; class Base { constructor() { this.id = id++ } } export class Sub extends Base { constructor() { super() } }
     export const run = () => new Base().id, setSink = 0`,
  ],
])('there is no warning for %s', async (_, library) => {
  const program = await compile(library);
  expect(program.warnings).toEqual([]);
  expect(await printedBy(program, 'compiled')).toBe('1');
});

test.each([
  ['a listener that the server sets as it loads', NOTIFIES, 'setSink(process.stdout.write)'],
  ['a listener that the server sets later', NOTIFIES, 'export const start = () => { setSink(console.log) }'],
  ['a setter that the module exports', logger('return sink ? 2 : 1'), 'export { setSink }'],
  ['a setter that the module hands to the outside', logger('return sink ? 2 : 1'), "process.on('message', setSink)"],
])('there is a warning for %s', async (_, library, server) => {
  const { warnings } = await compile(library, server);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('the server changes it at') }]);
});
