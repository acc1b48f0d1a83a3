import { readFileSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { MODULES, PACKAGES } from './examples.js';

const PACKAGE_FOLDER = dirname(fileURLToPath(import.meta.resolve('unplugin-stringified'))) + sep;
const NAMESPACE = 'editor';
const RUNTIME_ENTRY = /^unplugin-stringified(\/(serialize|handler|lite|types|pretty|json|s14e|csp|internal))?$/;

/** Gives esbuild the typed code, the examples' modules and packages and our runtime, and no other file. */
const confineImports = (code, language) => ({
  name: 'confine-imports',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^/ }, ({ path, kind, namespace }) => {
      if (namespace === 'file' && kind !== 'entry-point') return undefined;
      if (kind === 'entry-point' || MODULES.has(path)) return { path, namespace: NAMESPACE };
      if (PACKAGES.has(path)) return { path: PACKAGES.get(path), sideEffects: false };
      if (RUNTIME_ENTRY.test(path)) return { path: fileURLToPath(import.meta.resolve(path)), sideEffects: false };
      const allowed = [...MODULES.keys(), ...PACKAGES.keys()].join(', ');
      return { errors: [{ text: `Cannot import "${path}": the editor has only the runtime entries and ${allowed}.` }] };
    });
    // A glob import skips `onResolve`. These modules have no folder, so it has nowhere to search.
    onLoad({ filter: /^/, namespace: NAMESPACE }, ({ path }) => ({
      contents: MODULES.has(path) ? readFileSync(MODULES.get(path)) : code,
      loader: language,
    }));
    onLoad({ filter: /^/, namespace: 'file' }, ({ path }) =>
      path.startsWith(PACKAGE_FOLDER) || [...PACKAGES.values()].includes(path)
        ? undefined
        : { errors: [{ text: 'The editor cannot import files.' }] },
    );
  },
});

/** Bundles and minifies a module without running it. */
export async function bundle(code, language) {
  const { outputFiles } = await build({
    entryPoints: [`main.${language}`],
    bundle: true,
    minify: true,
    format: 'esm',
    charset: 'utf8',
    tsconfigRaw: {},
    write: false,
    logLevel: 'silent',
    plugins: [confineImports(code, language)],
  });
  return outputFiles[0].text;
}

/** One of the `errors` that `bundle` rejects with, in the shape of the plugin's diagnostics. */
export function toDiagnostic({ text, location }) {
  const diagnostic = { severity: 'error', message: text };
  if (!location) return diagnostic;
  const { file, line, column, lineText } = location;
  // esbuild counts columns in bytes.
  const before = Buffer.from(lineText).subarray(0, column).toString();
  return { ...diagnostic, file: file.replace(`${NAMESPACE}:`, ''), line, column: before.length + 1 };
}
