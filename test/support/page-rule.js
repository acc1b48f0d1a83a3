// The oracle of the page's property tests: a page gives what a fresh import gives, or the build warns.
import { mkdtempSync, rmSync } from 'node:fs';
import { join, posix } from 'node:path';
import { inspect } from 'node:util';
import { createContext, runInContext } from 'node:vm';
import { transform as toCommonJs } from 'esbuild';
import * as runtime from 'unplugin-stringified';
import * as internal from 'unplugin-stringified/internal';
import { transform } from 'unplugin-stringified/transform';
import { writeFiles } from './project.js';

const COMPILED = { 'unplugin-stringified': runtime, 'unplugin-stringified/internal': internal };
/** In place of the package: each site gives its live value. */
const LIVE = {
  'unplugin-stringified': {
    serialize: (value) => value,
    stringified: (value) => value,
    script: (fn, ...args) => fn(...args),
  },
};

/** Each kind of site, called with 1 and then with 2: as a live value, and as the scripts that a page would run. */
const CALLS = {
  function: { live: (run) => [run(1), run(2)], page: (text) => `((run) => [run(1), run(2)])(${text})` },
  object: { live: ({ run }) => [run(1), run(2)], page: (text) => `(({ run }) => [run(1), run(2)])(${text})` },
  handler: {
    live: (handler) => [handler.run(1), handler.run(2)],
    page: (handler) => `${handler}[1, 2].map((event) => ${handler.run})`,
  },
  script: { live: (results) => results, page: (text) => text },
};

const show = (value) => inspect(value, { breakLength: Infinity, compact: true });

/** The clock and randomness of the page and of the live program. The build has the real ones, so a value from it shows. */
const CLOCK = { now: 1e12, random: 0.25, sinceStart: 7 };
const ignore = () => {};

function liveGlobals(callbacks) {
  const keep = (callback) => void callbacks.push(callback);
  return {
    process: { env: { PAGE_HOME: 'planted_environment' } },
    console: { log: ignore },
    Date: class extends Date {
      static now = () => CLOCK.now;
    },
    Math: { __proto__: Math, random: () => CLOCK.random },
    performance: { now: () => CLOCK.sinceStart },
    onRequest: keep,
    setTimeout: keep,
    setInterval: keep,
  };
}

/** A module as a function, so that it can be loaded afresh, and given back to the garbage collector. */
async function toFactory(file, source) {
  const { code } = await toCommonJs(source, { format: 'cjs', loader: file.endsWith('.json') ? 'json' : 'js' });
  return new Function(
    'module',
    'require',
    `{ ${Object.keys(liveGlobals())} }`,
    `return (() => { 'use strict';${code}\n})()`,
  );
}

/** Loads main.js afresh. `serve` runs the server code that is in use: its exports named `handle…`, and all callbacks. */
function load(factories, packages) {
  const instances = new Map();
  const callbacks = [];
  const globals = liveGlobals(callbacks);
  function require(specifier, importer) {
    if (specifier in packages) return packages[specifier];
    const folder = specifier.startsWith('.') ? posix.dirname(importer) : 'node_modules';
    const file = posix.join(folder, specifier, posix.extname(specifier) ? '' : 'index.js');
    if (!instances.has(file)) {
      const module = { exports: {} };
      instances.set(file, module);
      factories[file](module, (next) => require(next, file), globals);
    }
    return instances.get(file).exports;
  }
  const main = require('./main.js', '');
  const handlers = Object.keys(main).flatMap((name) => (name.startsWith('handle') ? [main[name]] : []));
  const routes = instances.get('node_modules/web/index.js')?.exports.routes ?? [];
  return { main, serve: () => [...handlers, ...callbacks, ...routes].forEach((callback) => callback()) };
}

/** The result, or the `failures` that end the build. Under `strict` those are the warnings, but never a notice. */
async function build(source, root, options) {
  try {
    return await transform(source, 'main.js', options, { root });
  } catch (error) {
    if (!error.diagnostics) throw error;
    return { failures: error.diagnostics.filter(({ severity }) => severity === 'error') };
  }
}

function onPage(text) {
  const performance = { now: () => CLOCK.sinceStart };
  const page = createContext({ console: { log: ignore }, performance, setTimeout: ignore, setInterval: ignore });
  runInContext(`Date.now = () => ${CLOCK.now}; Math.random = () => ${CLOCK.random}`, page);
  try {
    return show(runInContext(text, page));
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

async function check({ kinds, mayWarn }, files, root) {
  const entries = Object.entries(files).map(async ([file, source]) => [file, await toFactory(file, source)]);
  const factories = Object.fromEntries(await Promise.all(entries));
  const liveResults = ({ afterServing }) =>
    kinds.map((kind, index) => {
      const { main, serve } = load(factories, LIVE);
      if (afterServing) serve();
      return show(CALLS[kind].live(main[`render${index}`](1)));
    });
  // Before the build, so that a program which throws is a fault of the generator's even where the build would warn.
  const [fresh, served] = [false, true].map((afterServing) => liveResults({ afterServing }));

  const { code, sites = [], warnings: printed = [], failures } = await build(files['main.js'], root, {});
  const strictFailures = async () => (await build(files['main.js'], root, { strict: true })).failures;
  const warnings = failures ?? (printed.length > 0 ? await strictFailures() : undefined) ?? [];
  const faults = mayWarn ? [] : warnings.map(({ message }) => `It warns with no cause: ${message}`);
  if (failures) return { sites, warnings, fresh, faults };

  const { main, serve } = load({ ...factories, 'main.js': await toFactory('main.js', code) }, COMPILED);
  serve();
  // A class that changes only its own members gets this as a notice.
  const isExcused = warnings.length > 0 || printed.some(({ kind }) => kind === 'changed-on-the-server');
  // As in any bundle, a package ships with its unread members, and with what is handed its state.
  const mayShipMore = 'node_modules/lib/package.json' in files;
  kinds.forEach((kind, index) => {
    const text = CALLS[kind].page(main[`render${index}`](1));
    const fault = (what) => faults.push(`render${index} ${what}. Its text:\n${text}`);
    const leak = /planted\w*/.exec(text);
    if (leak && !mayShipMore) return fault(`ships ${leak[0]}`);
    if (isExcused) return;
    const page = onPage(text);
    if (page !== fresh[index]) fault(`gives ${page} with no warning, and a fresh import gives ${fresh[index]}`);
    else if (page !== served[index])
      fault(`gives ${page} with no warning, and the server changes that to ${served[index]}`);
  });
  return { sites, warnings, fresh, faults };
}

/**
 * Builds the `files` of a program of random-page.js, in a new folder of `project`. Gives its `sites`, its `warnings`,
 * what its sites give after a `fresh` import, and its `faults` against the rule.
 */
export async function checkPageRule(program, files, project) {
  const root = mkdtempSync(join(project, 'program-'));
  writeFiles(root, files);
  try {
    return await check(program, files, root);
  } catch (error) {
    return { sites: [], warnings: [], faults: [`It throws ${error.stack}`] };
  } finally {
    rmSync(root, { recursive: true });
  }
}

/** A program's files, for the message of a failure. */
export const listing = (files) =>
  Object.entries(files)
    .filter(([file]) => !/package\.json$|^node_modules\/web\//.test(file))
    .map(([file, source]) => `--- ${file}\n${source}`)
    .join('\n');
