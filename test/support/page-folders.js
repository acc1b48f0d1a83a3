// Builds and runs the programs of test/fixtures/pages, whose README says what a folder holds.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { runInNewContext } from 'node:vm';
import { bundle } from './bundlers.js';
import { createProject, link, PACKAGE_ROOT } from './project.js';

const FOLDER = join(PACKAGE_ROOT, 'test/fixtures/pages');

/** A text that is longer holds a real package, or many lowering helpers. A snapshot keeps only its ends. */
const LONGEST_TEXT = 3000;
const KEPT_AT_EACH_END = 300;

const foldersIn = (folder) =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

export const programs = foldersIn(FOLDER).flatMap((group) =>
  foldersIn(join(FOLDER, group)).map((name) => {
    const folder = join(FOLDER, group, name);
    return {
      ...JSON.parse(readFileSync(join(folder, '_config.json'), 'utf8')),
      id: `${group}/${name}`,
      entry: existsSync(join(folder, 'main.ts')) ? 'main.ts' : 'main.js',
      snapshot: join(folder, '_snapshot.txt'),
    };
  }),
);

/** Runs a CommonJS bundle with globals of its own, which is much quicker than a process. Watches each page it opens. */
async function runBundle(code, file) {
  const [lines, texts, addedGlobals] = [[], [], []];
  const openPage = (text, globals) => {
    const given = Object.keys(globals);
    texts.push(String(text));
    const result = runInNewContext(text, globals);
    addedGlobals.push(...Object.keys(globals).filter((name) => !given.includes(name)));
    return result;
  };
  const require = (id) => (id === 'node:vm' ? { runInNewContext: openPage } : createRequire(file)(id));
  const console = { log: (line) => lines.push(line) };
  runInNewContext(code, { require, module: {}, console, process, URL, URLSearchParams, TextDecoder, TextEncoder });
  await setImmediate();
  return { printed: lines.join('\n'), texts, addedGlobals };
}

/** Builds a copy of a program as for production, with esbuild. `run()` runs it. */
export async function buildFolder({ id, entry, options, define }) {
  const project = createProject();
  for (const path of [id, 'harness.js']) cpSync(join(FOLDER, path), join(project, path), { recursive: true });
  for (const name of ['dayjs', 'fflate']) link(project, name);
  const adjust = (config) =>
    Object.assign(config, { format: 'cjs', sourcemap: false, banner: { js: '"use strict";' } });
  const job = { root: join(project, id), entry, options, define, hostile: true, adjust };
  const { code, file, sites, warnings } = await bundle('esbuild', job);
  return { sites, messages: warnings.map(stripVTControlCharacters), run: () => runBundle(code, file) };
}

function shortened(text) {
  if (text.length <= LONGEST_TEXT) return text;
  const cut = `[… ${text.length - 2 * KEPT_AT_EACH_END} characters …]`;
  return [text.slice(0, KEPT_AT_EACH_END), cut, text.slice(-KEPT_AT_EACH_END)].join('\n');
}

function describeSite({ file, line, column, outcome, ...details }) {
  const lines = Object.entries(details).map(([key, value]) => `  ${key}: ${JSON.stringify(value)}`);
  return [`${file}:${line}:${column} ${outcome}`, ...lines].join('\n');
}

export function snapshotOf({ texts, sites, messages }) {
  return [
    ...texts.map((text, index) => `=== page ${index + 1}\n${shortened(text)}\n`),
    `=== report\n${sites.map(describeSite).join('\n') || 'no sites'}\n`,
    `=== messages\n${messages.join('\n') || 'none'}\n`,
  ].join('\n');
}
