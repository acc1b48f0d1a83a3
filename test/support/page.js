import { stripVTControlCharacters } from 'node:util';
import { bundle } from './bundlers.js';
import { createProject, link, run } from './project.js';

/**
 * On one line, so that a program's own first line is line 1. `call(text, …)` runs a serialized function on a bare page,
 * `go(handler)` a handler's `go`, and `dyn` keeps a site from folding.
 */
const HELPERS = [
  "import { portable, script, serialize, stringified } from 'unplugin-stringified';",
  "import { runInNewContext } from 'node:vm';",
  'const page = (text, globals) => runInNewContext(text, { URL, URLSearchParams, TextDecoder, event: {}, ...globals });',
  "const call = (text, ...args) => page('(' + text + ')')(...args);",
  "const go = (handler, before = '') => page(before + handler + handler.go);",
  'const dyn = process.argv.length > 0;',
  "const show = (...values) => Promise.all(values).then((all) => console.log(all.join(' ')));",
].join(' ');

export function pageProject({ code, entry = 'main.js', files }) {
  const sources = { ...files, [entry]: `${HELPERS} ${code}` };
  const root = createProject(sources);
  for (const name of ['dayjs', 'fflate']) link(root, name);
  return { root, sources };
}

/** Builds a program as for production, with esbuild. `print()` runs it. */
export async function buildPage({ entry = 'main.js', options, define, env, ...program }) {
  const { root } = pageProject({ entry, ...program });
  const { file, warnings, sites } = await bundle('esbuild', { root, entry, options, define, hostile: true });
  const messages = warnings.map((text) =>
    stripVTControlCharacters(text)
      .split('\n')[0]
      .replace(/^.*?WARNING\] /, ''),
  );
  return { root, messages, sites, print: () => run(file, { env }) };
}

export const c = (code, files) => ({ files: { 'c.js': code, ...files } });

/** A package in the project's node_modules. */
export const installed = (name, manifest, files) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', ...manifest }),
  ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`node_modules/${name}/${file}`, text])),
});
