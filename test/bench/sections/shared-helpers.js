import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { SEES_CHILDREN } from '../memory.js';
import { printedBy, runWorker } from '../processes.js';
import { createProject } from '../project.js';
import { duration, figure, megabytes, printTable, target, times } from '../report.js';
import { inTurns } from '../turns.js';

const ROUNDS = 3;
const FILES = Number(process.env.BENCH_FILES ?? 300);
const HELPERS = 220;

const range = (length) => Array.from({ length }, (_, index) => index);
const importsOf = (helpers, folder) => helpers.map((n) => `import { helper${n} } from '${folder}/${n}.js';\n`).join('');
const callsOf = (helpers) => helpers.map((n) => `helper${n}(value)`);

/** A module with a constant and two functions, which calls its three children in the tree. */
function helper(n) {
  const children = [1, 2, 3].map((offset) => 3 * n + offset).filter((child) => child < HELPERS);
  return `${importsOf(children, '.')}
const LIMITS = { low: ${n % 7}, high: ${100 + n}, label: 'helper ${n}' };

function clamp(value) {
  return Math.min(LIMITS.high, Math.max(LIMITS.low, value));
}

export function helper${n}(value) {
  return ${['clamp(value)', ...callsOf(children)].join(' + ')};
}
`;
}

/** A branch from each of the tree's three upper levels, and a leaf. No two of the first 3,780 files have the same. */
const mixOf = (file) => [1 + (file % 3), 4 + (Math.floor(file / 3) % 9), 13 + (file % 27), 80 + (file % 140)];

/** Each page is there twice: as a `site` for the plugin, and as an `entry` for Rolldown. */
function createApp(helpersOf) {
  const files = Object.fromEntries(range(HELPERS).map((n) => [`helpers/${n}.js`, helper(n)]));
  for (const file of range(FILES)) {
    const helpers = helpersOf(file);
    const code = `${importsOf(helpers, './helpers')}const run = (value) => [${file}, ${callsOf(helpers).join(', ')}].join();\n`;
    files[`site${file}.js`] =
      `import { script } from 'unplugin-stringified';\n${code}export default script(run, ${file});`;
    files[`entry${file}.js`] = `${code}globalThis.result = run(${file});`;
  }
  const imports = range(FILES).map((file) => `import text${file} from './site${file}.js';\n`);
  files['main.js'] = `${imports.join('')}console.log(JSON.stringify([${range(FILES).map((file) => `text${file}`)}]));`;
  return createProject(files);
}

function row(what, helpersOf) {
  const root = createApp(helpersOf);
  const entries = range(FILES).map((file) => `entry${file}.js`);
  const { rolldown, ours } = inTurns(ROUNDS, ['rolldown', 'ours'], (contender) =>
    contender === 'ours' ? runWorker('vite-build', ['ours'], root) : runWorker('rolldown-each', entries, root),
  );

  assert.equal(ours.folded, FILES, 'The number of folded sites');
  const texts = JSON.parse(printedBy(['dist/main.js'], root));
  entries.forEach((entry, file) => {
    const expected = runInNewContext(`${readFileSync(join(root, 'bundles', entry), 'utf8')};result`);
    assert.equal(runInNewContext(texts[file]), expected, `The result of site${file}.js`);
  });

  const ratio = ours.buildMs / rolldown.buildMs;
  const verdict = target('at most 3×, under 400 MB', ratio <= 3 && ours.bytes < 400e6);
  return [what, duration(rolldown.buildMs), duration(ours.buildMs), times(ratio), megabytes(ours.bytes), ...verdict];
}

const memoryHeader = `Peak memory, ${SEES_CHILDREN ? 'with' : 'without'} the evaluator`;
printTable(
  `${figure(FILES)} files whose scripts share one tree of ${HELPERS} helpers`,
  ['Each file imports', 'Rolldown, each by itself', 'Our build', 'Ours over that', memoryHeader, 'Target', 'Met'],
  [row('the root', () => [0]), row('its own mix of four', mixOf)],
);
