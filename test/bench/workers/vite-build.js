// One production build of the working directory. The clock starts with the process, so loading a plugin counts.
import { build } from 'vite';
import { peakBytes } from '../memory.js';

let folded = 0;
const report = (sites) => (folded = sites.filter(({ outcome }) => outcome === 'folded').length);

const PLUGINS = {
  none: () => [],
  ours: async () => (await import('unplugin-stringified/vite')).default({ report }),
  macros: async () => (await import('unplugin-macros/vite')).default(),
};

await build({
  configFile: false,
  logLevel: 'error',
  plugins: [await PLUGINS[process.argv[2]]()],
  build: {
    modulePreload: false,
    reportCompressedSize: false,
    rolldownOptions: { input: 'main.js', output: { entryFileNames: 'main.js' } },
  },
});
console.log(JSON.stringify({ ms: performance.now(), bytes: peakBytes(), folded }));
