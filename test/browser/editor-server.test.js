import { once } from 'node:events';
import { request } from 'node:http';
import { join, relative } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { Compiler } from '../../playground/server/compiler.js';
import { EXAMPLES_FOLDER } from '../../playground/server/examples.js';
import { MAX_BODY_BYTES } from '../../playground/server/requests.js';
import { startPlayground } from '../../playground/server/server.js';
import { createProject } from '../support/project.js';

const IMPORT = "import { serialize } from 'unplugin-stringified';\n";
const LOOP = `${IMPORT}function spin() { for (;;); }\nserialize(spin());\n`;

let playground;
beforeAll(async () => void (playground = await startPlayground(0)));
afterAll(() => playground?.close());

/** Not `fetch`, which would not send a Host header of our choosing. */
async function ask(path, { body, headers } = {}) {
  const method = body === undefined ? 'GET' : 'POST';
  const options = { path, method, headers: { 'content-type': 'application/json', ...headers } };
  const [response] = await once(request(playground.url, options).end(body), 'response');
  return { status: response.statusCode, text: await text(response) };
}

const compile = async (code) => JSON.parse((await ask('/editor/compile', { body: JSON.stringify({ code }) })).text);

describe('the playground’s server', () => {
  it('is bound to loopback', () => expect(new URL(playground.url).hostname).toBe('127.0.0.1'));

  it.each([
    { host: 'other.test' },
    { host: 'localhost:1' },
    { origin: 'http://other.test' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' },
    { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'iframe' },
  ])('refuses %j', async (headers) => {
    expect((await ask('/', { headers })).status).toBe(403);
    expect((await ask('/editor/compile', { headers, body: '{"code":""}' })).status).toBe(403);
  });

  it('answers its own origin, and a link from elsewhere', async () => {
    const host = `localhost:${new URL(playground.url).port}`;
    const own = { host, origin: `http://${host}`, 'sec-fetch-site': 'same-origin' };
    expect((await ask('/editor/compile', { headers: own, body: '{"code":""}' })).status).toBe(200);
    const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' };
    expect((await ask('/editor', { headers: link })).status).toBe(200);
  });

  it.each([
    ['a form', 415, 'application/json', '{"code":""}', { 'content-type': 'text/plain' }],
    ['too much', 413, '64 KiB', JSON.stringify({ code: ' '.repeat(MAX_BODY_BYTES) })],
    ['too much in chunks', 413, '64 KiB', ' '.repeat(MAX_BODY_BYTES * 20), { 'transfer-encoding': 'chunked' }],
    ['broken JSON', 400, 'not JSON', '{'],
    ['no code', 400, '`code`', 'null'],
    ['a path as the language', 400, '`language`', '{"code":"","language":"js/../a.js"}'],
    ['an option that the editor lacks', 400, '`options`', '{"code":"","options":{"timeout":99999}}'],
  ])('refuses %s', async (_, status, message, body, headers) => {
    expect(await ask('/editor/compile', { body, headers })).toEqual({ status, text: expect.stringContaining(message) });
  });

  it('lets neither typed code nor a URL read a file', async () => {
    const root = createProject({ 'private/a.js': "export default 'not for the editor';" });
    const [absolute, nearby] = [join(root, 'private'), relative(EXAMPLES_FOLDER, join(root, 'private'))];
    const programs = [absolute, nearby, relative('.', absolute)].flatMap((folder) => [
      `${IMPORT}import a from '${folder}/a.js'; export default serialize(a);`,
      `import a from '${folder}/a.js' with { type: 'text' }; export default a;`,
      `export default require('${folder}/a.js');`,
      `export default (name) => import('${folder}/' + name + '.js');`,
    ]);
    const results = await Promise.all(programs.map(compile));
    expect(results[0].diagnostics[0].message).toContain('Cannot import');
    expect(JSON.stringify(results)).not.toContain('not for the editor');
    // Nor does it learn which files there are.
    const globbed = results.filter(({ code }) => code?.includes('+ name +'));
    expect(JSON.stringify(globbed)).not.toContain('a.js');
    for (const path of [`/@fs${absolute}/a.js`, `/editor/../${nearby}/a.js`, '/app/page.js']) {
      expect((await ask(path)).status).toBe(404);
    }
  });

  it('carries no package but those of the examples', async () => {
    const { code, diagnostics } = await compile(`${IMPORT}import greenlet from 'greenlet'; serialize(() => greenlet);`);
    expect(diagnostics[0].message).toContain('Cannot import "greenlet"');
    expect(code).toBeUndefined();
  });

  it('does not run typed code to compile it', async () => {
    const { sites, bundles } = await compile(`${IMPORT}process.exit(1); for (;;); serialize(process.pid);`);
    expect(sites).toMatchObject([{ outcome: 'runtime' }]);
    expect(bundles.with.code).toContain('process.exit(1)');
  });

  it('reports an endless loop in the evaluator, and goes on', async () => {
    const { sites, diagnostics } = await compile(LOOP);
    expect(sites).toMatchObject([{ outcome: 'runtime' }]);
    expect(diagnostics[0].message).toContain('timeout');
    expect((await compile(`${IMPORT}serialize(1);`)).sites).toMatchObject([{ outcome: 'folded' }]);
  });

  it('survives nesting that is too deep to parse', async () => {
    const { diagnostics } = await compile(`${IMPORT}serialize(${'['.repeat(30_000)}`);
    expect(diagnostics[0].severity).toBe('error');
  });

  it('ends a compilation at its deadline, and skips one that nobody waits for', async () => {
    const compiler = new Compiler(200);
    onTestFinished(() => compiler.stop());
    const job = { code: LOOP, language: 'js' };
    const [late, skipped] = await Promise.all([compiler.compile(job), compiler.compile(job, AbortSignal.abort())]);
    expect(late.diagnostics[0].message).toBe('Compiling was stopped after 0.2 s.');
    expect(skipped).toBeUndefined();
  });
});
