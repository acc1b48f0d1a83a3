import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const roots = [];
process.once('exit', () => roots.forEach((root) => rmSync(root, { recursive: true, force: true })));

/** A folder with these files and a copy of the built package, as an install leaves it. It is removed on exit. */
export function createProject(files) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'stringified-bench-')));
  roots.push(root);
  for (const [path, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  for (const path of ['dist', 'package.json']) {
    const installed = join(root, 'node_modules/unplugin-stringified', path);
    cpSync(new URL(`../../${path}`, import.meta.url), installed, { recursive: true });
  }
  return root;
}
