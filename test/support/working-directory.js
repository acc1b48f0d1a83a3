import { onTestFinished } from 'vitest';

/** Makes `root` the working directory until the test ends, since that is all Rollup has for a project's root. */
export function workIn(root) {
  const before = process.cwd();
  process.chdir(root);
  onTestFinished(() => process.chdir(before));
  return root;
}
