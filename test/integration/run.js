// Installs the packed package beside real frameworks, and runs the suite that is too heavy for `npm test`.
// Arguments go to Vitest, to pick files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const ROOT = join(HERE, '../..');
const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, stdio: 'inherit' });

const packed = mkdtempSync(join(tmpdir(), 'stringified-pack-'));
try {
  // Packing builds.
  npm(ROOT, 'pack', '--loglevel=warn', '--pack-destination', packed);
  const tarball = join(packed, readdirSync(packed)[0]);
  npm(HERE, 'install', '--no-save', '--no-audit', '--no-fund', '--loglevel=error', tarball);
  npm(join(HERE, 'runtimes'), 'install', '--no-save', '--no-audit', '--no-fund', '--loglevel=error');
  process.env.TARBALL = tarball;
  npm(ROOT, 'exec', '--', 'vitest', 'run', '--root', HERE, ...process.argv.slice(2));
} catch (error) {
  // The command has said what went wrong.
  if (!error.status) throw error;
  process.exitCode = error.status;
} finally {
  rmSync(packed, { recursive: true, force: true });
}
