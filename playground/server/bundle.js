import { readFileSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { MODULES } from './examples.js';

const PACKAGE_FOLDER = dirname(fileURLToPath(import.meta.resolve('unplugin-stringified'))) + sep;
const RUNTIME_ENTRY = /^unplugin-stringified(\/(serialize|handler|pretty|json|s14e|csp|internal))?$/;

/** Typed code has no folder, so not even a glob import finds a file. It gets the runtime and the example modules. */
const confineImports = {
  name: 'confine-imports',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^/ }, ({ path, importer, namespace }) => {
      if (namespace === 'file' && importer.startsWith(PACKAGE_FOLDER)) return undefined;
      if (RUNTIME_ENTRY.test(path)) return { path: fileURLToPath(import.meta.resolve(path)), sideEffects: false };
      if (MODULES.has(path)) return { path, namespace: 'example' };
      const allowed = [...MODULES.keys()].join(', ');
      return { errors: [{ text: `Cannot import "${path}": the editor has only the runtime entries and ${allowed}.` }] };
    });
    onLoad({ filter: /^/, namespace: 'example' }, ({ path }) => ({ contents: readFileSync(MODULES.get(path)) }));
  },
};

/** Bundles and minifies a module without running it. */
export async function bundle(code, language) {
  const { outputFiles } = await build({
    stdin: { contents: code, loader: language, sourcefile: `main.${language}` },
    bundle: true,
    minify: true,
    format: 'esm',
    charset: 'utf8',
    tsconfigRaw: {},
    write: false,
    logLevel: 'silent',
    plugins: [confineImports],
  });
  return outputFiles[0].text;
}
