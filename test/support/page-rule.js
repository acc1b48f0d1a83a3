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

/** A module as a function, so that it can be loaded afresh, and given back to the garbage collector. */
async function toFactory(file, source) {
  const { code } = await toCommonJs(source, { format: 'cjs', loader: file.endsWith('.json') ? 'json' : 'js' });
  return new Function('module', 'require', 'process', 'console', 'onRequest', `'use strict';${code}`);
}

/** Loads main.js afresh. `serve` runs all the server code of the modules that were loaded. */
function load(factories, packages) {
  const instances = new Map();
  const routes = [];
  const globals = [{ env: { PAGE_HOME: 'planted_environment' } }, { log() {} }, (route) => routes.push(route)];
  function require(specifier) {
    if (specifier in packages) return packages[specifier];
    if (!instances.has(specifier)) {
      const module = { exports: {} };
      instances.set(specifier, module);
      factories[specifier.slice('./'.length)](module, require, ...globals);
      for (const name in module.exports) if (name.startsWith('handle')) routes.push(module.exports[name]);
    }
    return instances.get(specifier).exports;
  }
  return { main: require('./main.js'), serve: () => routes.forEach((route) => route()) };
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
  try {
    return show(runInContext(text, createContext()));
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

/** Builds a program of random-page.js in `root`. Gives its `sites`, its `warnings`, and its `faults` against the rule. */
export async function checkPageRule({ files, kinds }, root) {
  writeFiles(root, files);
  const entries = Object.entries(files).map(async ([file, source]) => [file, await toFactory(file, source)]);
  const factories = Object.fromEntries(await Promise.all(entries));
  const liveResult = (index, { afterServing }) => {
    const { main, serve } = load(factories, LIVE);
    if (afterServing) serve();
    return show(CALLS[kinds[index]].live(main[`render${index}`](1)));
  };
  // Before the build, so that a program which throws is a fault of the generator's even where the build would warn.
  const expected = kinds.map((_, index) => [false, true].map((afterServing) => liveResult(index, { afterServing })));

  const { code, sites = [], warnings: printed, failures } = await build(files['main.js'], root, {});
  if (failures) return { sites, warnings: failures, faults: [] };
  const warnings = printed.length > 0 ? ((await build(files['main.js'], root, { strict: true })).failures ?? []) : [];

  const { main, serve } = load({ ...factories, 'main.js': await toFactory('main.js', code) }, COMPILED);
  serve();
  const faults = kinds.flatMap((kind, index) => {
    const text = CALLS[kind].page(main[`render${index}`](1));
    const [fresh, served] = expected[index];
    const leak = /planted\w*/.exec(text);
    if (leak) return [{ fault: `ships ${leak[0]}`, text }];
    // A class that changes only its own members gets this as a notice.
    if (warnings.length > 0 || printed.some(({ kind }) => kind === 'changed-on-the-server')) return [];
    const page = onPage(text);
    if (page !== fresh) return [{ fault: 'differs from a fresh import, with no warning', text, page, fresh }];
    if (page !== served) return [{ fault: 'server code changes it, with no warning', text, page, served }];
    return [];
  });
  return { sites, warnings, faults };
}
