import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify, stripVTControlCharacters } from 'node:util';
import { onTestFinished } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { writeFiles } from '../../support/project.js';
import { save } from '../../support/save.js';

export const SUITE = fileURLToPath(new URL('..', import.meta.url));

/** A user's environment: without what Vitest and npm have set, which the tools under test would react to. */
const USER_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(VITEST.*|NODE_ENV|TEST|MODE|DEV|PROD|SSR|BASE_URL|npm_(config_local_prefix|package_.*))$/.test(name),
    ),
  ),
  NEXT_TELEMETRY_DISABLED: '1',
  NO_COLOR: '1',
};

/** A folder that sees the suite's packages, with the named folders of apps/ and `files` in it, until the test ends. */
export function createApp(templates, files = {}) {
  mkdirSync(join(SUITE, '.scratch'), { recursive: true });
  const root = mkdtempSync(join(SUITE, '.scratch/app-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  for (const name of templates) cpSync(join(SUITE, 'apps', name), root, { recursive: true });
  writeFiles(root, { 'package.json': '{ "name": "app", "type": "module" }', ...files });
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

/** Starts a Node script that prints its loopback URL, and stops it and its children after the test. */
export async function serve(cwd, args, env) {
  const child = spawn(process.execPath, args, { cwd, env: { ...USER_ENV, ...env }, detached: true });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    await exited;
  });
  let log = '';
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        log += chunk;
        const found = /http:\/\/127\.0\.0\.1:\d+(?=\s)/.exec(log);
        if (found) resolve(found[0]);
      });
    }
    exited.then(() => reject(new Error(`The server ended:\n${log}`)));
  });
  return { url, log: () => log };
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
  const html = await (await page.goto(url)).text();
  await page.waitForSelector('body[data-hydrated]').catch((error) => {
    throw new Error([error.message, ...problems].join('\n'));
  });
  return { page, html, problems, loads, messages };
}
