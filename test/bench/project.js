import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const roots = [];
process.once('exit', () => roots.forEach((root) => rmSync(root, { recursive: true, force: true })));

/** An empty folder that is removed on exit. */
export function createFolder() {
  roots.push(realpathSync(mkdtempSync(join(tmpdir(), 'stringified-bench-'))));
  return roots.at(-1);
}

/** A folder with these files and a copy of the built package, as an install leaves it. */
export function createProject(files, packageRoot = fileURLToPath(new URL('../..', import.meta.url))) {
  const root = createFolder();
  for (const [path, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  for (const path of ['dist', 'package.json']) {
    const installed = join(root, 'node_modules/unplugin-stringified', path);
    cpSync(join(packageRoot, path), installed, { recursive: true });
  }
  return root;
}
