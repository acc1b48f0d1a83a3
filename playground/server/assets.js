import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const EDITOR_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; frame-src 'self'; base-uri 'none'; frame-ancestors 'none'";
/** Typed code may do as it likes in the frame, which has no origin and can load nothing. */
const FRAME_POLICY =
  "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' data:; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";

const pathOf = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

const builds = new Map();

/** Each file is bundled once: the frame is asked for again after every edit. */
async function bundled(file, options) {
  if (!builds.has(file))
    builds.set(file, build({ entryPoints: [pathOf(file)], bundle: true, write: false, ...options }));
  return (await builds.get(file)).outputFiles[0].text;
}

async function framePage() {
  const [styles, worker] = await Promise.all([
    bundled('frame/frame.css'),
    bundled('frame/worker.js', { minify: true }),
  ]);
  const script = await bundled('frame/frame.js', { minify: true, define: { WORKER_SOURCE: JSON.stringify(worker) } });
  const body = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Your page</title>
<style>${styles}</style><script>${script}</script>`;
  return { type: 'text/html', body, policy: FRAME_POLICY };
}

/** The editor's files by route. No part of a request ever names a file. */
export const ASSETS = {
  'GET /editor': async () => ({
    type: 'text/html',
    body: await readFile(pathOf('editor/index.html')),
    policy: EDITOR_POLICY,
  }),
  'GET /editor/main.js': async () => ({
    type: 'text/javascript',
    body: await bundled('editor/main.js', { format: 'esm' }),
  }),
  'GET /editor/main.css': async () => ({ type: 'text/css', body: await bundled('editor/main.css') }),
  'GET /editor/frame': framePage,
};
