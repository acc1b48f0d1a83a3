// Generated programs. Each is `{ files, sites }`, and its `main.js` prints what every site gave.
import { readdirSync, readFileSync } from 'node:fs';

export const IMPORT = "import { serialize } from 'unplugin-stringified';";

const range = (length) => Array.from({ length }, (_, i) => i);
const lines = (length, line) => range(length).map(line).join('\n');

/** A literal, since a macro takes nothing else. */
const state = (i) => `{ id: ${i}, title: 'Item </${i}>', tags: new Set(['a', 'b${i}']), at: new Date(${i * 1e9}) }`;

const ordinaryCode = (i) => `
const LIMIT = ${i + 10};
function clamp(value) {
  return Math.max(0, Math.min(LIMIT, value));
}
export function render(count) {
  return '<p class="m${i}">' + clamp(count) + text + '</p>';
}
`;

/** The ways in which a module gets its `text`. */
export const SITES = {
  value: (i) => `${IMPORT}\nconst text = serialize(${state(i)});`,
  macro: (i) => `import { serialize } from '../macro.js' with { type: 'macro' };\nconst text = serialize(${state(i)});`,
  computed: (i) => `${IMPORT}\nconst state = ${state(i)};\nconst text = serialize({ ...state, id: state.id + 1 });`,
  // The script is run, since without the plugin its text is the minifier's.
  handler: (i) => `import { stringified } from 'unplugin-stringified';
const handler = stringified({ count: ${i}, add(step) { return this.count += step; } }, { name: 'counter' });
const text = new Function(\`\${handler}return counter.add(2)\`)();`,
};

function appOf(sources, sites, otherFiles) {
  const main = `${lines(sources.length, (i) => `import { render as m${i} } from './modules/${i}.js';`)}
console.log([${range(sources.length).map((i) => `m${i}`)}].map((render, i) => render(i)).join('\\n'));`;
  const modules = sources.map((source, i) => [`modules/${i}.js`, source + ordinaryCode(i)]);
  return { files: { 'main.js': main, ...Object.fromEntries(modules), ...otherFiles }, sites };
}

/** Sites spread evenly over the modules. */
export function manyModules(modules, sites, site = SITES.value) {
  const sources = range(modules).map((i) => (i % (modules / sites) === 0 ? site(i) : `const text = 'plain ${i}';`));
  return appOf(sources, sites, { 'macro.js': "export { serialize } from 'unplugin-stringified';" });
}

/** Brings each module to about 4 kB, with functions that take no part in any site. */
export function withLargeModules({ files, sites }) {
  const more = (i) => `export function total${i}(rows, options = {}) {
  let sum = 0;
  for (const { price, count } of rows) if (count > ${i}) sum += price * count;
  return options.round ? Math.round(sum) : { sum, label: \`Total ${i}: \${sum}\` };
}`;
  const grow = ([path, text]) => [path, path.startsWith('modules/') ? text + lines(16, more) : text];
  return { files: Object.fromEntries(Object.entries(files).map(grow)), sites };
}

export function manySitesInOneFile(sites) {
  const constants = lines(sites, (i) => `const state${i} = ${state(i)};\nconst text${i} = serialize(state${i});`);
  return appOf([`${IMPORT}\n${constants}\nconst text = [${range(sites).map((i) => `text${i}`)}].join();`], sites);
}

/** Each file behind the barrel has one constant, which one site reads. */
export function barrel(size) {
  const reader = (i) => `${IMPORT}\nimport { NAME_${i} } from '../barrel.js';\nconst text = serialize([NAME_${i}]);`;
  const constants = range(size).map((i) => [`constants/${i}.js`, `export const NAME_${i} = 'name ${i}';`]);
  return appOf(range(size).map(reader), size, {
    'barrel.js': lines(size, (i) => `export * from './constants/${i}.js';`),
    ...Object.fromEntries(constants),
  });
}

export function largeConstant(rows) {
  return appOf([`${IMPORT}\nconst rows = [${lines(rows, (i) => `${state(i)},`)}];\nconst text = serialize(rows);`], 1);
}

export function constantsInOneSite(size) {
  const constants = lines(size, (i) => `const state${i} = ${state(i)};`);
  return appOf([`${IMPORT}\n${constants}\nconst text = serialize([${range(size).map((i) => `state${i}`)}]);`], 1);
}

/** The table has a row for each site, so it grows with their number. */
export function sitesReadingOneTable(size) {
  const table = `const table = {\n${lines(size, (i) => `row${i}: ${state(i)},`)}\n};`;
  const sites = lines(size, (i) => `serialize(table.row${i}),`);
  return appOf([`${IMPORT}\n${table}\nconst text = [${sites}].join();`], size);
}

/** One function that takes along, in equal parts, constants, helpers and state. */
export function carriedDeclarations(size) {
  const kinds = [
    (i) => [`const d${i} = { step: ${i} };`, `d${i}.step`],
    (i) => [`function d${i}() { return d${i - 1}.step + 1; }`, `d${i}()`],
    (i) => [`let d${i} = ${i - 1};`, `++d${i}`],
    (i) => [`const d${i} = new Map([[0, ${i}]]);`, `d${i}.get(0)`],
  ];
  const parts = range(size).map((i) => kinds[i % kinds.length](i));
  const main = `${IMPORT}
${parts.map(([declaration]) => declaration).join('\n')}
const text = serialize(() => [${parts.map(([, use]) => use)}].join());
try { console.log(new Function(\`return \${text}\`)()()); } catch (error) { console.log(error.name); }`;
  return { files: { 'main.js': main }, sites: 1, prints: `${range(size).join()}\n` };
}

/** Two trivial sites, in a module that imports a copy of `three/src` or in one that imports nothing. */
export function twoSites({ importsThree }) {
  const folder = new URL('../../node_modules/three/src/', import.meta.url);
  const paths = importsThree ? readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.js')) : [];
  const three = paths.map((path) => [`three/${path}`, readFileSync(new URL(path, folder), 'utf8')]);
  const imports = `import { Vector3 } from './three/Three.js';
import * as nodes from './three/Three.WebGPU.js';
console.log(new Vector3(3, 4).length(), typeof nodes.Node);`;
  const main = `${IMPORT}
${importsThree ? imports : ''}
console.log(serialize({ theme: 'dark' }), new Function(\`return \${serialize((n) => n + 1)}\`)()(1));`;
  return { files: { 'main.js': main, ...Object.fromEntries(three) }, sites: 2 };
}
