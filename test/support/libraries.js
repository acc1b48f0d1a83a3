// Sends a use of a real library to a page twice: with the plugin, and as Rolldown's bundle. The benchmark uses it too.
import { cpSync, mkdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import * as esbuild from 'esbuild';
import { rolldown } from 'rolldown';
import stringified from 'unplugin-stringified/esbuild';
import { LIBRARIES, USES } from '../fixtures/libraries.js';

export const FORMS = ['project code', 'a package'];

const INSTALLED = fileURLToPath(new URL('../../node_modules', import.meta.url));
const IMPORT = /from '([^'/]+)(?:\/([^']+?))?(?:\.js)?'/g;
const LARGE_SCRIPT = /carries [\d.,]+ ?[kM]B/;
const define = { 'process.env.NODE_ENV': '"production"' };

/** A copy has no package.json, so `sideEffects: false` helps no bundler. */
function copyLibrary(root, name) {
  const { folder, extension } = LIBRARIES[name];
  const filter = (path) => statSync(path).isDirectory() || (path.endsWith(extension) && !path.endsWith('.d.ts'));
  cpSync(join(INSTALLED, name, folder), join(root, 'lib', name), { recursive: true, filter });
}

const importingCopies = (code) =>
  code.replace(IMPORT, (_, name, file = LIBRARIES[name].entry) => {
    return `from './lib/${name}/${file}${LIBRARIES[name].extension}'`;
  });

/** Adds the libraries in one of the `FORMS`, and three entries for each use, to a project that has this package. */
export function addLibraries(root, form) {
  const isCopy = form === 'project code';
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  for (const name in LIBRARIES) {
    if (isCopy) copyLibrary(root, name);
    else symlinkSync(join(INSTALLED, name), join(root, 'node_modules', name), 'junction');
  }
  for (const [use, source] of Object.entries(USES)) {
    const code = (isCopy ? importingCopies(source) : source).replace(/^ {4}/gm, '');
    const entries = {
      live: `${code}\nexport { run };`,
      browser: `${code}\nglobalThis.result = run();`,
      site: `import { script } from 'unplugin-stringified';${code}\nexport const text = script(run);`,
    };
    for (const [kind, text] of Object.entries(entries)) writeFileSync(join(root, `${use}.${kind}.js`), text);
  }
}

function onPage(text) {
  const globals = { URL, TextDecoder, TextEncoder, console, queueMicrotask, setTimeout };
  try {
    return JSON.stringify(runInNewContext(`globalThis.window = globalThis.self = globalThis;${text}`, globals));
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

async function timed(work) {
  const start = performance.now();
  return [await work(), performance.now() - start];
}

/** `load()` gives the bundle's exports. */
async function bundleForNode(root, entry, more) {
  const outfile = join(root, 'out', `${entry}.cjs`);
  const settings = { bundle: true, platform: 'node', format: 'cjs', define, logLevel: 'silent', ...more };
  const { warnings } = await esbuild.build({ absWorkingDir: root, entryPoints: [entry], outfile, ...settings });
  return { warnings, load: () => createRequire(outfile)(outfile) };
}

async function bundleForBrowser(root, entry, minify) {
  // immer re-exports types without `type`, which Rolldown refuses unless it may shim them.
  const settings = { platform: 'browser', transform: { define }, shimMissingExports: true, logLevel: 'silent' };
  const build = await rolldown({ cwd: root, input: join(root, entry), ...settings });
  try {
    return (await build.generate({ format: 'iife', minify, comments: !minify })).output[0].code;
  } finally {
    await build.close();
  }
}

/**
 * What a use gives `live` in Node, and for `ours` and `rolldown` its `result` on a page, the build's `ms`, and the
 * minified `bytes`. `ours.messages` leaves out the notice about a large script.
 */
export async function compareWithRolldown(root, use) {
  const unshaken = await bundleForNode(root, `${use}.live.js`, { treeShaking: false, ignoreAnnotations: true });
  const live = JSON.stringify(unshaken.load().run());

  // Rolldown's own start is in neither time.
  await bundleForBrowser(root, `${use}.browser.js`, false);
  const [bundle, rolldownMs] = await timed(() => bundleForBrowser(root, `${use}.browser.js`, true));

  const [built, ms] = await timed(() => bundleForNode(root, `${use}.site.js`, { plugins: [stringified()] }));
  const text = String(built.load().text);
  const minified = await esbuild.transform(text, { minify: true, legalComments: 'none' });
  const messages = built.warnings.filter(({ pluginName, text }) => pluginName && !LARGE_SCRIPT.test(text));

  return {
    live,
    rolldown: { result: onPage(`${bundle};globalThis.result`), ms: rolldownMs, bytes: Buffer.byteLength(bundle) },
    ours: {
      result: onPage(text),
      ms,
      bytes: Buffer.byteLength(minified.code),
      messages: messages.map(({ text }) => text),
    },
  };
}
