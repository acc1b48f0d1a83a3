import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** What a script prints. */
export function printedBy(args, cwd) {
  const options = { cwd, encoding: 'utf8', maxBuffer: 2 ** 28, stdio: ['ignore', 'pipe', 'inherit'] };
  return execFileSync(process.execPath, args, options);
}

/** Runs a file of `workers/` in a fresh process. Its last line of output is its result, as JSON. */
export function runWorker(name, args, cwd) {
  const file = fileURLToPath(new URL(`workers/${name}.js`, import.meta.url));
  return JSON.parse(
    printedBy(['--expose-gc', file, ...args], cwd)
      .trim()
      .split('\n')
      .at(-1),
  );
}
