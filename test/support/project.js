import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

export const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));

export function writeFiles(root, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
}

/** Links an installed package of ours, or a folder, into a project. */
export function link(root, name, target = join(PACKAGE_ROOT, 'node_modules', name)) {
  const path = join(root, 'node_modules', name);
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
}

/** A folder with these files, in which the built package is installed. It is removed after the test. */
export function createProject(files = {}, prefix = 'stringified-') {
  const root = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, { 'package.json': '{ "name": "app", "type": "module" }', ...files });
  link(root, 'unplugin-stringified', PACKAGE_ROOT);
  return root;
}

/** What a script prints, without its last line end. */
export async function run(file, { env, args = [], nodeArgs = [] } = {}) {
  const options = { env: { ...process.env, ...env }, cwd: dirname(file), timeout: 50_000, maxBuffer: 2 ** 28 };
  const { stdout } = await promisify(execFile)(process.execPath, [...nodeArgs, file, ...args], options);
  return stdout.replace(/\n$/, '');
}
