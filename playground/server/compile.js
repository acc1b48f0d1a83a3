import { gzipSync } from 'node:zlib';
import { transform } from 'unplugin-stringified/transform';
import { bundle, toDiagnostic } from './bundle.js';
import { EXAMPLES_FOLDER, MODULES, PACKAGES } from './examples.js';

const LIMITS = { timeout: 1000, maxMemoryMb: 128, maxInlineBytes: 100_000 };
const HOST = { root: EXAMPLES_FOLDER, resolve: async (specifier) => MODULES.get(specifier) ?? PACKAGES.get(specifier) };

const measure = (code) => ({ code, bytes: Buffer.byteLength(code), gzipBytes: gzipSync(code).length });

/** What the editor shows for typed code. `code` is absent where a build would fail, `bundles` where nothing can run. */
export async function compile({ code, language, options }) {
  const result = { sites: [], diagnostics: [] };
  try {
    // This refuses other imports, before the plugin could carry any installed package into its output.
    const without = measure(await bundle(code, language));
    const transformed = await transform(code, `main.${language}`, { ...options, ...LIMITS }, HOST);
    result.code = transformed?.code ?? code;
    result.sites = transformed?.sites ?? [];
    result.diagnostics = transformed?.warnings ?? [];
    result.bundles = { without, with: measure(await bundle(result.code, language)) };
  } catch (error) {
    const failures = error.diagnostics ?? error.errors?.map(toDiagnostic);
    result.diagnostics.unshift(...(failures ?? [{ severity: 'error', message: error.message }]));
  }
  return result;
}
