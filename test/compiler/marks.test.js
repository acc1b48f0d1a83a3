// The calls that tie a live function to its text must not break the function that they are put in.
import { expect, test } from 'vitest';
import { compileProgram, printedBy } from '../support/law.js';

test.each([
  [
    'replaces itself',
    `function init() { init = () => 'again'; return 'first' } console.log(page(script(init)))`,
    'first',
  ],
  [
    'has replaced itself',
    `const K = 'again'; function init() { init = () => K } init(); console.log(page(script(init)))`,
    'again',
  ],
  [
    'makes a function for one site, and is itself read by other code',
    `function make() { return { f: () => 1 } } serialize([make(), process.pid]); console.log(page(\`(\${make})().f()\`))`,
    '1',
  ],
])('a function that %s works on the page', async (_, code, prints) => {
  const program = await compileProgram({ code: `import { script } from 'unplugin-stringified'; ${code}` });
  expect([program.warnings, await printedBy(program, 'compiled')]).toEqual([[], prints]);
});
