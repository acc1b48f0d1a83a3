import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BUNDLERS } from '../support/bundlers.js';
import { createProject, run } from '../support/project.js';

const SUPPORT = new URL('../support/bundlers.js', import.meta.url);

/** A process that has ended stays in the table until something reaps it, which a container's init may never do. */
async function isRunning(pid) {
  try {
    process.kill(pid, 0);
  } catch {
    return false;
  }
  return !/\) Z /.test(await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => ''));
}

test.each(BUNDLERS)('a %s build exits by itself, and leaves no child', async (bundler) => {
  const root = createProject({
    'main.js': `import { serialize } from 'unplugin-stringified'; console.log(serialize([1].map((n) => n + 1)))`,
    'build.js': `import { subscribe } from 'node:diagnostics_channel';
      import { bundle } from '${SUPPORT}';
      const children = [];
      subscribe('child_process', ({ process }) => children.push(process));
      const { sites } = await bundle('${bundler}', { root: process.cwd() });
      const ours = children.filter(({ spawnargs }) => spawnargs.some((arg) => arg.endsWith('child.js')));
      console.log(JSON.stringify({ outcome: sites[0].outcome, pids: ours.map(({ pid }) => pid) }));`,
  });
  const { outcome, pids } = JSON.parse(await run(join(root, 'build.js')));
  expect([outcome, pids.length]).toEqual(['folded', 1]);
  await expect.poll(() => isRunning(pids[0]), { timeout: 5000 }).toBe(false);
});
