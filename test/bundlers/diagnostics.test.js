import { stripVTControlCharacters } from 'node:util';
import { formatMessages } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { bundle, BUNDLERS } from '../support/bundlers.js';
import { createProject, run } from '../support/project.js';

const IMPORT = `import { serialize } from 'unplugin-stringified';`;
const WARNS = { 'main.js': `${IMPORT}\nlet count = Math.random();\nconsole.log(serialize(() => count));` };

/** What a failed build shows its user. */
async function failureOf(building) {
  const error = await building.then(
    () => expect.unreachable('the build passed'),
    (thrown) => thrown,
  );
  const fromEsbuild = error.errors?.[0]?.location && (await formatMessages(error.errors, { kind: 'error' }));
  return stripVTControlCharacters([error.message, error.frame, fromEsbuild].flat().join('\n'));
}

describe.each(BUNDLERS)('%s', (bundler) => {
  /** Checks for the place, and for a frame whose pointer is under `token`. esbuild counts columns from 0. */
  function expectPlace(text, file, line, column, token) {
    expect(text).toContain(`${file}:${line}:${bundler === 'esbuild' ? column - 1 : column}`);
    const lines = stripVTControlCharacters(text).split('\n');
    // Rspack 1.0 names the loader at the end of the message.
    const pointer = lines.findIndex((each) => /^[\s|╵│]*\^\s*(\(from: .*)?$/.test(each));
    expect(pointer, text).toBeGreaterThan(0);
    expect(lines[pointer - 1].slice(lines[pointer].indexOf('^')).startsWith(token), text).toBe(true);
  }

  test('a warning names the cause, with its place and a frame', async () => {
    const { warnings } = await bundle(bundler, { root: createProject(WARNS) });
    expect(warnings).toEqual([expect.stringContaining('`count`')]);
    expectPlace(warnings[0], 'main.js', 3, 29, 'count');
  });

  test('a warning about an imported function points into its file', async () => {
    const root = createProject({
      'main.js': `${IMPORT} import { read } from './lib/read.js'; console.log(serialize(read));`,
      'lib/read.js': `let count = Math.random();\nexport const read = () => count;`,
    });
    expectPlace((await bundle(bundler, { root })).warnings[0], 'lib/read.js', 2, 27, 'count');
  });

  test('`strict` makes it an error', async () => {
    const failure = await failureOf(bundle(bundler, { root: createProject(WARNS), options: { strict: true } }));
    expect(failure).toContain('`count`');
    expectPlace(failure, 'main.js', 3, 29, 'count');
  });

  test('every @static call that cannot fold is an error', async () => {
    const root = createProject({
      'main.js': `${IMPORT}\nconsole.log(/* @static */ serialize(Date.now()));\n/* @static */ serialize(Math.random());`,
    });
    const failure = await failureOf(bundle(bundler, { root }));
    expect(failure.match(/marked @static, but cannot fold/g).length).toBeGreaterThanOrEqual(2);
    expect(failure).toContain('main.js:3:');
    expectPlace(failure, 'main.js', 2, 27, 'serialize');
  });

  test('a byte-order mark moves no place', async () => {
    const code = `${IMPORT} let n = Math.random(); console.log(serialize(() => n), serialize([1]));`;
    const { warnings, sites, file } = await bundle(bundler, { root: createProject({ 'main.js': `\uFEFF${code}` }) });
    expectPlace(warnings[0], 'main.js', 1, code.indexOf('n),') + 1, 'n),');
    expect(sites[1]).toMatchObject({ line: 1, column: code.indexOf('serialize([') + 1, outcome: 'folded' });
    expect(await run(file)).toBe('() => n [1]');
  });

  test('an unknown option is named', async () => {
    const building = bundle(bundler, { root: createProject(WARNS), options: { minfy: true } });
    expect(await failureOf(building)).toContain('Unknown option `minfy`');
  });
});
