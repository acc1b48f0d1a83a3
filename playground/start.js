// Builds the demo app with the plugin, prints what became of each call site, and writes the page.
// Usage: node playground/start.js [output folder]
import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { styleText } from 'node:util';
import { build, mergeConfig } from 'vite';
import { createConfig } from './config.js';

const COLORS = { folded: 'green', pinned: 'blue', runtime: 'yellow' };
const paint = (color, text) => (process.stdout.hasColors?.() ? styleText(color, text) : text);

function printSites(sites) {
  console.log('\nCall sites in playground/\n');
  for (const { file, line, column, outcome, reason, carried, carriedBytes, bytes } of sites) {
    const size = bytes === undefined ? '' : ` (${bytes} bytes)`;
    console.log(`  ${paint(COLORS[outcome], outcome.padEnd(8))} ${file}:${line}:${column}${size}`);
    if (reason) console.log(`           not folded: ${reason}`);
    const weighed = (name) => (Object.hasOwn(carriedBytes, name) ? `${name} (${carriedBytes[name]} bytes)` : name);
    if (carried) console.log(`           carries: ${carried.map(weighed).join(', ')}`);
  }
}

const outDir = resolve(process.argv[2] ?? fileURLToPath(new URL('dist', import.meta.url)));
await build(mergeConfig(createConfig(printSites), { build: { outDir, emptyOutDir: false } }));

const { renderPage } = await import(pathToFileURL(join(outDir, 'server.mjs')));
const { html } = await renderPage({ name: 'world', isServed: false });
const file = join(outDir, 'index.html');
await writeFile(file, html);
console.log(`\nWrote the server-rendered page to ${file}`);
console.log('Open it in a browser, or run `npm run dev` to serve it beside the editor.');
