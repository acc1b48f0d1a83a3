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
import { duration, NO_TARGET, printTable, target, times } from '../report.js';

const USER = { id: 4217, name: 'Ada' };

/** One page in every case. `user` is the expression for the data that a request could change. */
const page = (user) => `
  const counter = stringified({ owner: ${user}.name, count: 0, add(step) { return (this.count += step); } });
  const state = serialize({
    user: ${user},
    routes: ['/', '/docs/start', '/docs/api', '/blog', '/about'],
    released: new Date('2024-01-01T00:00:00Z'),
    features: new Set(['search', 'comments']),
    greet: (name) => 'Hello, ' + name,
  });
  return \`<script>\${counter}var state=\${state};</script><button onclick="\${counter.add}">0</button>\`;`;

const SHOW = `(theme, user) => {
    document.documentElement.dataset.theme = theme;
    document.title = 'Hello, ' + user.name;
  }`;
const OUR_SCRIPT = `return script(${SHOW}, request.theme, request.user);`;
const PEER_SCRIPT = `const show = ${SHOW};
  return \`(\${show})(\${serialize(request.theme)},\${serialize(request.user)})\`;`;

const withOurs = (body) => `import { script, serialize, stringified } from 'unplugin-stringified';
export function render(request) {${body}\n}`;
const withPeers = (body) => `export function render(request, serialize, stringified) {${body}\n}`;

/** The plugin leaves out the files named `runtime`. */
const SOURCES = {
  'page/folded': withOurs(`const user = ${JSON.stringify(USER)};${page('user')}`),
  'page/pinned': withOurs(page('request.user')),
  'page/runtime': withOurs(page('request.user')),
  'page/peers': withPeers(page('request.user')),
  'script/pinned': withOurs(OUR_SCRIPT),
  'script/runtime': withOurs(OUR_SCRIPT),
  'script/peers': withPeers(PEER_SCRIPT),
};
const names = Object.keys(SOURCES);
const root = createProject(Object.fromEntries(names.map((name) => [`${name}.js`, SOURCES[name]])));
const input = Object.fromEntries(names.map((name) => [name, join(root, `${name}.js`)]));

let sites;
await build({
  root,
  configFile: false,
  logLevel: 'error',
  plugins: [plugin({ exclude: /runtime\.js$/, report: (found) => (sites = found) })],
  build: { ssr: true, rolldownOptions: { input } },
});
assert.deepEqual(
  sites.map(({ file, outcome }) => `${file}: ${outcome}`),
  [...Array(2).fill('page/folded.js: folded'), ...Array(2).fill('page/pinned.js: pinned'), 'script/pinned.js: pinned'],
);

/** Runs the page's script and clicks its button. */
function checkPage(html) {
  const [, script, onclick] = /<script>([^]*)<\/script><button onclick="(.*)">/.exec(html);
  const seen = `[${onclick}, state.greet(state.user.name), state.released.getUTCFullYear(), ...state.features].join()`;
  assert.equal(runInNewContext(script + seen, { event: 2 }), '2,Hello, Ada,2024,search,comments');
}

function checkScript(script) {
  const document = { documentElement: { dataset: {} } };
  runInNewContext(script, { document });
  assert.deepEqual(document, { documentElement: { dataset: { theme: 'dark' } }, title: 'Hello, Ada' });
}

/** `leads` holds, by contender, how many times the peers' speed it must reach. */
async function printRace(title, folder, check, peers, leads) {
  const contenders = {};
  for (const name of [...Object.keys(leads), 'peers']) {
    const { render } = await import(pathToFileURL(join(root, `dist/${folder}/${name}.js`)));
    contenders[name] = () => render({ user: USER, theme: 'dark' }, serializeJavascript, stringifiedHandler);
    check(contenders[name]());
  }
  const ms = race(contenders);
  const labels = { runtime: 'the runtime alone', peers };
  const row = (name) => {
    const lead = ms.peers / ms[name];
    const verdict = leads[name] ? target(`${leads[name]}×`, lead >= leads[name]) : NO_TARGET;
    return [labels[name] ?? name, duration(ms[name]), times(lead), ...verdict];
  };
  const header = ['Sites', 'Time to render', "Speed, as a multiple of the peers'", 'Target', 'Met'];
  printTable(title, header, Object.keys(contenders).map(row));
}

await printRace(
  'A server-rendered request with a handler and a state',
  'page',
  checkPage,
  '`serialize-javascript` and `stringified-handler`',
  { folded: 4, pinned: 2, runtime: 1 },
);
await printRace(
  '`script` with a string and a small object',
  'script',
  checkScript,
  'a template literal and `serialize-javascript`',
  { pinned: 2, runtime: 2 },
);
