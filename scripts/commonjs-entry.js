import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

/**
 * Statements that put the entry's exports in `esm`. A loader that cannot run ES modules, such as Jest's, gets the copy
 * in `dist/commonjs`. That is asked for in a way that bundlers do not follow, or they would ship both.
 */
const loadWithFallback = (name) => `let esm;
try {
  esm = require('./${name}.js');
} catch (error) {
  if (error.name !== 'SyntaxError' && error.code !== 'ERR_REQUIRE_ESM') throw error;
  esm = Reflect.get(module, 'require').call(module, './commonjs/${name}.cjs');
}`;

/**
 * Node's thread for asynchronous hooks also runs what `--require` names. There `/register` has nothing to do, and in
 * some releases `require` cannot load an ES module.
 */
const LOAD_REGISTER = `const { isMainThread, parentPort } = require('node:worker_threads');
const esm = isMainThread || parentPort ? require('./register.js') : { register() {} };`;

/**
 * Writes `dist/<name>.cjs` and its types. CommonJS callers get the ES module itself, so that both kinds of caller
 * share one counter and one registry. Where it has a default export, they get that, with every export as a member.
 */
export async function writeCommonJsEntry(name, { hasFallback, hasTypes }) {
  const entry = await import(pathToFileURL(`dist/${name}.js`));
  const plain = name === 'register' ? LOAD_REGISTER : `const esm = require('./${name}.js');`;
  const load = hasFallback ? loadWithFallback(name) : plain;
  writeFileSync(`dist/${name}.cjs`, `${[load, ...exportsOf(entry)].join('\n')}\n`);
  if (hasTypes) writeFileSync(`dist/${name}.d.cts`, `${typesOf(name, entry).join('\n')}\n`);
}

function exportsOf(entry) {
  if (!('default' in entry)) return ['module.exports = esm;'];
  const members = Object.keys(entry).filter((key) => !(key in entry.default));
  return [
    'module.exports = esm.default;',
    // An ES importer sees the same object, so what is added to it stays out of its keys.
    ...members.map((key) => `Object.defineProperty(esm.default, '${key}', { value: esm.${key}, writable: true });`),
  ];
}

function typesOf(name, entry) {
  const values = Object.keys(entry);
  const classes = values.filter((key) => /^class\b/.test(String(entry[key])));
  const from = `from './${name}.js' with { 'resolution-mode': 'import' };`;
  const header = `import type * as esm ${from}`;
  if (!('default' in entry)) {
    return [
      header,
      `export type * ${from}`,
      ...values.map((key) => `export declare const ${key}: typeof esm.${key};`),
      ...classes.map((key) => `export type ${key} = esm.${key};`),
    ];
  }
  const exported = readFileSync(`dist/${name}.d.ts`, 'utf8').match(/^export \{.*\}/m)[0];
  const typeNames = Array.from(exported.matchAll(/\btype (\w+)/g), ([, type]) => type);
  return [
    header,
    'declare const entry: typeof esm.default & typeof esm;',
    'declare namespace entry {',
    ...[...typeNames, ...classes].map((type) => `  type ${type} = esm.${type};`),
    '}',
    'export = entry;',
  ];
}
