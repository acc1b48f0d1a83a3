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

test('a declared function that is reassigned has its own text, and takes along what it needs', async () => {
  const program = await compileProgram({
    code: `import { script } from 'unplugin-stringified'; const K = 'first';
      function init() { init = () => 'again'; return K }
      const text = script(init); console.log(page(text), text.includes('_$mark'))`,
  });
  expect([program.warnings, await printedBy(program, 'compiled')]).toEqual([[], 'first false']);
});
