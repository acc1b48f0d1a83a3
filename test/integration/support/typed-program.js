import { runInNewContext } from 'node:vm';
import { expect } from 'vitest';

/**
 * A program that prints a folded script and a pinned one, and a stack trace from below a call that folding shortens.
 * Its function has an inner one, which `keepNames` would wrap. `from` is how it names its helper's file.
 */
export function program(language, from = `./helper.${language}`) {
  const type = language === 'ts' ? ': number' : '';
  return {
    [`helper.${language}`]: `export const STEP${type} = 2;\nexport const double = (n${type}) => n * STEP;\n`,
    [`main.${language}`]: `import { script, serialize } from 'unplugin-stringified';
import { double, STEP } from '${from}';

const folded = serialize({
  STEP,
  run(n${type}) {
    const twice = () => double(double(n));
    return twice();
  },
});
const pinned = script((now${type}) => double(Math.sign(now)), Date.now());
const { stack } = new Error('here');
console.log(JSON.stringify({ folded, pinned, stack }));
`,
  };
}

/** Returns what the program printed. */
export function expectWorkingScripts(output) {
  const printed = JSON.parse(/^\{.*/m.exec(output)?.[0] ?? output);
  expect(runInNewContext(`(${printed.folded}).run(3)`)).toBe(12);
  expect(runInNewContext(printed.pinned)).toBe(2);
  return printed;
}

export function expectRightLine({ stack }) {
  expect(stack.split('\n')[1]).toMatch(/main\.[jt]s:12:\d+\)?$/);
}
