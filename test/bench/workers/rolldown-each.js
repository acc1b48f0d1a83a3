// Bundles each of the given files of the working directory by itself, for the browser, into `bundles/`.
import { build } from 'rolldown';
import { peakBytes } from '../memory.js';

const start = performance.now();
for (const input of process.argv.slice(2)) {
  await build({ input, platform: 'browser', output: { file: `bundles/${input}`, format: 'iife' } });
}
console.log(JSON.stringify({ buildMs: performance.now() - start, bytes: peakBytes() }));
