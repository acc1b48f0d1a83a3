// One production build of the working directory. The clock starts with the process, so loading a plugin counts.
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { peakBytes } from '../memory.js';

let folded = 0;
const report = (sites) => (folded = sites.filter(({ outcome }) => outcome === 'folded').length);

const PLUGINS = {
  none: () => [],
  ours: async () => (await import('unplugin-stringified/vite')).default({ report }),
  released: async () => (await import(pathToFileURL(`${process.argv[3]}/dist/vite.js`))).default({ report }),
  macros: async () => (await import('unplugin-macros/vite')).default(),
};

const plugin = await PLUGINS[process.argv[2]]();
const start = performance.now();
await build({
  configFile: false,
  logLevel: 'error',
  plugins: [plugin],
  build: {
    modulePreload: false,
    reportCompressedSize: false,
    rolldownOptions: { input: 'main.js', output: { entryFileNames: 'main.js' } },
  },
});
console.log(JSON.stringify({ ms: performance.now(), buildMs: performance.now() - start, bytes: peakBytes(), folded }));
