import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createFolder } from './project.js';

/** The commit whose build some rows are compared with. */
const RELEASED = '2d2a652';

let folder = process.env.BENCH_RELEASED && resolve(process.env.BENCH_RELEASED);

/** A folder with the released build: the one that BENCH_RELEASED names, or else one that is checked out and installed. */
export function releasedBuild() {
  if (folder) return folder;
  folder = createFolder();
  const archive = join(folder, 'source.tar');
  const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
  run(fileURLToPath(new URL('../..', import.meta.url)), 'git', 'archive', '--output', archive, RELEASED);
  run(folder, 'tar', '-xf', archive);
  run(folder, 'npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund');
  run(folder, 'npm', 'run', 'build');
  return folder;
}
