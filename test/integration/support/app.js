import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify, stripVTControlCharacters } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { writeFiles } from '../../support/project.js';
import { save } from '../../support/save.js';

export const SUITE = fileURLToPath(new URL('..', import.meta.url));
export const installed = (path) => join(SUITE, 'node_modules', path);
/** Some of the tools need a newer Node than the oldest that we support. */
export const NODE_24 = installed('node/bin/node');
/** Each release of Vitest, with the Node that runs it. */
export const VITESTS = [
  { release: 4, node: process.execPath, cli: join(SUITE, '../../node_modules/vitest/vitest.mjs') },
  { release: 5, node: NODE_24, cli: installed('vitest-5/vitest.mjs') },
];
/** For tools that ask the registry for their latest version. */
export const OFFLINE = { NODE_OPTIONS: `--import=${new URL('offline.js', import.meta.url)}` };

/** A user's environment: without what Vitest and npm have set, which the tools under test would react to. */
const USER_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(VITEST.*|NODE_ENV|TEST|MODE|DEV|PROD|SSR|BASE_URL|npm_(config_local_prefix|package_.*))$/.test(name),
    ),
  ),
  ASTRO_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  YARN_ENABLE_TELEMETRY: '0',
  NO_COLOR: '1',
};

/** A folder that sees the suite's packages, with the named folders of apps/ and `files` in it, until the test ends. */
export function createApp(templates, files = {}) {
  mkdirSync(join(SUITE, '.scratch'), { recursive: true });
  const root = mkdtempSync(join(SUITE, '.scratch/app-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  writeFiles(root, { 'package.json': '{ "name": "app", "type": "module" }' });
  for (const name of templates) cpSync(join(SUITE, 'apps', name), root, { recursive: true });
  writeFiles(root, files);
  return root;
}

export function edit(root, file, before, after) {
  const text = readFileSync(join(root, file), 'utf8');
  if (!text.includes(before)) throw new Error(`${file} does not hold ${before}`);
  save(root, { [file]: text.replace(before, after) });
}

/** Runs a command to its end, and returns all that it printed. */
export async function command(cwd, file, args, env) {
  const options = { cwd, env: { ...USER_ENV, ...env }, maxBuffer: 2 ** 26 };
  const { stdout, stderr } = await promisify(execFile)(file, args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stripVTControlCharacters(stdout + stderr);
}

export const node = (cwd, ...args) => command(cwd, process.execPath, args);

/** Starts a server, and stops it and its children after the test. `findUrl` throws until it is ready. */
async function start(cwd, file, args, env, findUrl) {
  const child = spawn(file, args, { cwd, env: { ...USER_ENV, ...env }, detached: true });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  onTestFinished(async () => {
    if (isRunning()) process.kill(-child.pid, 'SIGKILL');
    await exited;
  });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (log += chunk));
  const url = await vi
    .waitFor(() => isRunning() && findUrl(log), { timeout: 300_000, interval: 200 })
    .catch(() => false);
  if (!url) throw new Error(`The server did not start:\n${log}`);
  return { url, log: () => log };
}

/** Starts a Node script that prints its loopback URL. */
export function serve(cwd, args, env) {
  return start(cwd, process.execPath, args, env, (log) => /http:\/\/127\.0\.0\.1:\d+(?=\s)/.exec(log)[0]);
}

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return String(port);
}

/** Starts a script on Node 24 that takes its address from `HOST` and `PORT`, or from the arguments made for the port. */
export async function serveOnPort(cwd, argsFor) {
  const PORT = await freePort();
  const url = `http://127.0.0.1:${PORT}`;
  return start(cwd, NODE_24, argsFor(PORT), { ...OFFLINE, HOST: '127.0.0.1', PORT }, async () => {
    // A dev server answers so while it builds.
    if ((await fetch(url)).status === 503) throw new Error('Not ready.');
    return url;
  });
}

/** Opens a page and waits until it is hydrated. `problems` gathers its errors and warnings; `loads`, its loads. */
export async function visit(url) {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const [problems, loads, messages] = [[], [], []];
  page.on('console', (message) => messages.push(message.text()));
  page.on('console', (message) => /error|warning/.test(message.type()) && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on('request', (request) => request.isNavigationRequest() && loads.push(request.url()));
  const thrown = new Promise((resolve) => page.once('pageerror', resolve)).then((error) => Promise.reject(error));
  thrown.catch(() => {});
  const html = await (await page.goto(url)).text();
  await Promise.race([page.waitForSelector('body[data-hydrated]', { state: 'attached' }), thrown]).catch((error) => {
    throw new Error([error.message, ...problems].join('\n'));
  });
  return { page, html, problems, loads, messages };
}
