// Serves the app in the working directory, rendered on the server. With NODE_ENV=production, serves its build.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createVite, preview } from 'vite';

const server = createServer();
const isBuilt = process.env.NODE_ENV === 'production';
const vite = isBuilt
  ? await preview({ appType: 'custom', build: { outDir: 'dist/client' }, preview: { host: '127.0.0.1', port: 0 } })
  : await createVite({ appType: 'custom', server: { middlewareMode: true, hmr: { server } } });

async function renderPage() {
  const template = isBuilt
    ? readFileSync('dist/client/index.html', 'utf8')
    : await vite.transformIndexHtml('/', readFileSync('index.html', 'utf8'));
  const load = (name) => (isBuilt ? import(`./dist/server/${name}.js`) : vite.ssrLoadModule(`/src/${name}.js`));
  const { head, render } = await load('server');
  const body = await render();
  return template.replace('<!--head-->', () => head).replace('<!--app-->', () => body);
}

server.on('request', (request, response) => {
  if (request.url !== '/') return vite.middlewares(request, response);
  renderPage().then(
    (html) => response.setHeader('content-type', 'text/html; charset=utf-8').end(html),
    (error) => response.writeHead(500).end(error.stack),
  );
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
