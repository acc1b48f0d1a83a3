import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createVite } from 'vite';
import { createConfig } from '../config.js';
import { ASSETS } from './assets.js';
import { Compiler } from './compiler.js';
import { readExamples } from './examples.js';
import { checkSender, readCompileRequest, Refusal } from './requests.js';

const json = (value) => ({ type: 'application/json', body: JSON.stringify(value) });

function send(response, { status = 200, type, body, policy = "default-src 'none'" }) {
  response.writeHead(status, {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': policy,
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  });
  response.end(body);
}

function createRoutes(vite, compiler) {
  return {
    ...ASSETS,
    async 'GET /'({ query }) {
      const { renderPage } = await vite.ssrLoadModule('/app/page.js');
      const { html, policy } = await renderPage({ name: query.get('name') ?? 'world', isServed: true });
      return { type: 'text/html', body: html, policy };
    },
    'GET /editor/examples': () => json(readExamples()),
    'POST /editor/compile': async ({ request, signal }) =>
      json(await compiler.compile(await readCompileRequest(request), signal)),
  };
}

async function respond(routes, request, response) {
  const closed = new AbortController();
  response.on('close', () => closed.abort());
  try {
    checkSender(request);
    const { pathname, searchParams } = new URL(request.url, 'http://localhost');
    const route = routes[`${request.method} ${pathname}`];
    if (!route) throw new Refusal(404, 'There is no such page. Try / or /editor.');
    send(response, await route({ request, query: searchParams, signal: closed.signal }));
  } catch (error) {
    // The rest of a refused body is dropped, so that its sender gets to read the answer.
    request.resume();
    send(response, { status: error instanceof Refusal ? error.status : 500, type: 'text/plain', body: error.message });
  }
}

/** Serves the demo page and the editor on loopback. */
export async function startPlayground(port) {
  // Vite only loads the app's modules, and reloads them after an edit. Its middleware, which serves files, is not used.
  const vite = await createVite({
    ...createConfig(),
    appType: 'custom',
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  const compiler = new Compiler();
  const routes = createRoutes(vite, compiler);
  const server = createServer((request, response) => respond(routes, request, response));
  async function close() {
    server.close();
    server.closeAllConnections();
    compiler.stop();
    await vite.close();
  }

  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    await close();
    throw error;
  }
  const { address, port: chosenPort } = server.address();
  return { url: `http://${address}:${chosenPort}`, close };
}
