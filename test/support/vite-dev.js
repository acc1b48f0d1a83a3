import { cpSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createServer } from 'vite';
import { onTestFinished } from 'vitest';
import { link, PACKAGE_ROOT } from './project.js';

/**
 * Swaps a project's link to the package for a copy, as an install leaves it, since Vite treats the two differently.
 * Returns the copy's plugin.
 */
export function installCopy(root, bundler = 'vite') {
  const folder = join(root, 'node_modules/unplugin-stringified');
  rmSync(folder);
  for (const path of ['dist', 'package.json'])
    cpSync(join(PACKAGE_ROOT, path), join(folder, path), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) link(folder, name);
  return createRequire(join(root, 'package.json'))(`unplugin-stringified/${bundler}`);
}

/** A dev server on a free loopback port, closed after the test. `logs` holds what it would have printed. */
export async function startVite(root, config) {
  const logs = [];
  const log = (message) => void logs.push(message);
  const customLogger = {
    info: log,
    warn: log,
    warnOnce: log,
    error: log,
    clearScreen() {},
    hasErrorLogged: () => false,
  };
  const options = { host: '127.0.0.1', port: 0 };
  const server = await createServer({ root, configFile: false, customLogger, server: options, ...config });
  onTestFinished(() => server.close());
  await server.listen();
  return { server, logs, url: `http://127.0.0.1:${server.httpServer.address().port}/` };
}
