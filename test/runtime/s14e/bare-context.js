import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import { buildSync } from 'esbuild';

const FREEZE = `for (const name of Object.getOwnPropertyNames(globalThis)) {
  if (name === 'globalThis') continue;
  Object.freeze(globalThis[name]);
  Object.freeze(globalThis[name]?.prototype);
}`;

/** Evaluates code beside `entry`, in a realm with no host globals and with frozen built-ins. */
export function bareContext(name) {
  const entryPoints = [fileURLToPath(new URL(`../../../src/entries/${name}.ts`, import.meta.url))];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, write: false, globalName: 'entry', target: 'es2022' });
  const context = vm.createContext();
  vm.runInContext(FREEZE, context);
  vm.runInContext(outputFiles[0].text, context);
  return (code) => vm.runInContext(code, context);
}
