// A dev server on the working directory. Two files are edited by turns: one with a site, and one with its constant.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createServer, normalizePath } from 'vite';
import { IMPORT } from '../apps.js';
import { childBytes, liveHeapBytes } from '../memory.js';
import { median } from '../turns.js';

const [plugin, ...rest] = process.argv.slice(2);
const [modules, ...checkpoints] = rest.map(Number);

const SOURCES = {
  site: (n) => `${IMPORT}\nimport { NAME } from './constant.js';\nexport const text = serialize([${n}, NAME]);`,
  constant: (n) => `export const NAME = ${n};`,
};
const versions = { site: 0, constant: 0 };
for (const name in SOURCES) writeFileSync(`${name}.js`, SOURCES[name](0));

let onUpdate;
const server = await createServer({
  configFile: false,
  logLevel: 'error',
  // Changes are announced below, so that the file watcher's delay is not in the figure.
  server: { middlewareMode: true, ws: false, watch: null, preTransformRequests: false },
  optimizeDeps: { noDiscovery: true },
  plugins: [
    plugin === 'ours' && (await import('unplugin-stringified/vite')).default(),
    { name: 'bench', hotUpdate: { order: 'post', handler: () => void onUpdate() } },
  ],
});
const fetchCode = async (name) => (await server.environments.client.transformRequest(`/${name}.js`)).code;
for (let i = 0; i < modules; i++) await fetchCode(`modules/${i}`);
for (const name in SOURCES) await fetchCode(name);

/** The time from a change until both files are served again. */
async function rebuild(name, version) {
  writeFileSync(`${name}.js`, SOURCES[name]((versions[name] = version)));
  const start = performance.now();
  await new Promise((done) => {
    onUpdate = done;
    server.watcher.emit('change', normalizePath(resolve(`${name}.js`)));
  });
  const site = await fetchCode('site');
  const constant = await fetchCode('constant');
  const ms = performance.now() - start;
  const expected = plugin === 'ours' ? `"[${versions.site},${versions.constant}]"` : `[${versions.site}, NAME]`;
  assert.ok(site.includes(expected) && constant.includes(`= ${versions.constant};`), `Stale code: ${site}`);
  return ms;
}

const samples = { site: [], constant: [] };
const memory = {};
for (let count = 1; count <= checkpoints.at(-1); count++) {
  const name = count % 2 ? 'site' : 'constant';
  samples[name].push(await rebuild(name, count));
  if (!checkpoints.includes(count)) continue;
  memory[`heap${count}`] = liveHeapBytes();
  memory[`child${count}`] = childBytes();
}
await server.close();
console.log(JSON.stringify({ site: median(samples.site), constant: median(samples.constant), ...memory }));
