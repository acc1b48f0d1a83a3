import { fileURLToPath } from 'node:url';
import stringified from 'unplugin-stringified/vite';

/** The demo app's Vite configuration. `report` is given every call site. */
export function createConfig(report) {
  return {
    configFile: false,
    root: fileURLToPath(new URL('.', import.meta.url)),
    logLevel: 'warn',
    plugins: [stringified({ strict: true, report })],
    ssr: { noExternal: true },
    // The minifier renames everything, and the page's scripts do not notice.
    build: { ssr: 'app/page.js', minify: true, rolldownOptions: { output: { entryFileNames: 'server.mjs' } } },
  };
}
