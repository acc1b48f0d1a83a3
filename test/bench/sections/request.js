import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import serializeJavascript from 'serialize-javascript';
import stringifiedHandler from 'stringified-handler';
import plugin from 'unplugin-stringified/vite';
import { build } from 'vite';
import { createProject } from '../project.js';
import { race } from '../race.js';
import { duration, printTable, times } from '../report.js';

const USER = { id: 4217, name: 'Ada' };

/** One page in every case. `user` is the expression for the data that a request could change. */
const page = (user, hint = '') => `
  const counter = ${hint} stringified({ owner: ${user}.name, count: 0, add(step) { return (this.count += step); } });
  const state = ${hint} serialize({
    user: ${user},
    routes: ['/', '/docs/start', '/docs/api', '/blog', '/about'],
    released: new Date('2024-01-01T00:00:00Z'),
    features: new Set(['search', 'comments']),
    greet: (name) => 'Hello, ' + name,
  });
  return \`<script>\${counter}var state=\${state};</script><button onclick="\${counter.add}">0</button>\`;`;

const withOurs = (body) => `import { serialize, stringified } from 'unplugin-stringified';
export function render(request) {${body}\n}`;

const SOURCES = {
  folded: withOurs(`const user = ${JSON.stringify(USER)};${page('user')}`),
  pinned: withOurs(page('request.user')),
  runtime: withOurs(page('request.user', '/* @runtime */')),
  peers: `export function render(request, serialize, stringified) {${page('request.user')}\n}`,
};
const names = Object.keys(SOURCES);
const root = createProject(Object.fromEntries(names.map((name) => [`${name}.js`, SOURCES[name]])));

let sites;
await build({
  root,
  configFile: false,
  logLevel: 'error',
  plugins: [plugin({ report: (found) => (sites = found) })],
  build: { ssr: true, rolldownOptions: { input: names.map((name) => join(root, `${name}.js`)) } },
});
assert.deepEqual(
  sites.map(({ file, outcome }) => `${file}: ${outcome}`),
  ['folded', 'pinned', 'runtime'].flatMap((name) => Array(2).fill(`${name}.js: ${name}`)),
);

/** Runs the page's script and clicks its button. */
function visit(html) {
  const [, script, onclick] = /<script>([^]*)<\/script><button onclick="(.*)">/.exec(html);
  const seen = `[${onclick}, state.greet(state.user.name), state.released.getUTCFullYear(), ...state.features].join()`;
  return runInNewContext(script + seen, { event: 2 });
}

const contenders = {};
for (const name of names) {
  const { render } = await import(pathToFileURL(join(root, `dist/${name}.js`)));
  contenders[name] = () => render({ user: USER }, serializeJavascript, stringifiedHandler);
  assert.equal(visit(contenders[name]()), '2,Hello, Ada,2024,search,comments');
}

const ms = race(contenders);
const label = (name) => (name === 'peers' ? '`serialize-javascript` and `stringified-handler`' : name);
printTable(
  'A server-rendered request with a handler and a state',
  ['Sites', 'Time to render', "Speed, as a multiple of the peers'"],
  names.map((name) => [label(name), duration(ms[name]), times(ms.peers / ms[name])]),
);
