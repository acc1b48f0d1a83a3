import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { compileProgram, IMPORTS, printedBy } from '../support/law.js';
import { createProject, run } from '../support/project.js';

describe('past a limit, a site falls back with a warning and the next one folds', { tags: ['slow'] }, () => {
  test.each([
    ['timeout', { timeout: 200 }, '(() => { for (;;); })()'],
    ['timeout', { timeout: 200 }, `/^(a+)+$/.test('${'a'.repeat(50)}!')`],
    ['maxMemoryMb', { maxMemoryMb: 32, timeout: 30_000 }, 'new Array(3e7).fill(0.5).map((x) => [x])'],
    ['maxMemoryMb', { maxMemoryMb: 32, timeout: 30_000 }, "'x'.repeat(2e8).split('').length"],
    ['maxMemoryMb', { maxMemoryMb: 32 }, 'new Uint8Array(2e9).length'],
    [
      'maxMemoryMb',
      { maxMemoryMb: 32 },
      '((a) => Array.from({ length: 99 }, () => a.slice()).length)(new Float64Array(1e6))',
    ],
    ['maxInlineBytes', { maxInlineBytes: 100 }, "'é'.repeat(80)"],
  ])('%s: %o %s', async (option, options, value) => {
    const { sites, warnings } = await compileProgram({
      code: `\nserialize(${value}); serialize(Math.abs(1))`,
      options,
    });
    expect(sites.map(({ outcome }) => outcome)).toEqual(['runtime', 'folded']);
    expect(warnings).toMatchObject([{ line: 2, column: 1, message: expect.stringContaining(`Raise \`${option}\``) }]);
  });
});

test('maxInlineBytes counts growth, not size', async () => {
  const { sites } = await compileProgram({ code: `serialize('${'x'.repeat(500)}')`, options: { maxInlineBytes: 0 } });
  expect(sites).toMatchObject([{ outcome: 'folded', bytes: 502 }]);
});

test('one site cannot affect another', async () => {
  const spoilers = [
    '[].__proto__.x = 1',
    'Object.getPrototypeOf([].values()).next = () => ({ done: true })',
    'Object.getPrototypeOf(function* () {}).prototype.x = 1',
    "Object.getPrototypeOf(new URL('a:b')).toString = () => 1",
  ];
  const program = await compileProgram({
    // In a module that the site's does not import, so that they are not seen as patches.
    files: {
      'other.js': `${IMPORTS} export const never = () => [${spoilers.map((code) => `serialize((() => { ${code} })())`)}];`,
    },
    code: `console.log(serialize([[].x, [...[1]], (function* () {})().x, \`\${new URL('a:b')}\`]))`,
  });
  expect(program.sites.map(({ outcome }) => outcome)).toEqual([...spoilers.map(() => 'runtime'), 'folded']);
  expect(await printedBy(program, 'compiled')).toBe('[undefined,[1],undefined,"a:b"]');
});

const script = (body) => `import { transform } from 'unplugin-stringified/transform';
  const compile = (code, options) => transform(${JSON.stringify(IMPORTS)} + code, 'main.js', options); ${body}`;

test('the same source gives the same bytes in any folder, time zone and locale', { tags: ['slow'] }, async () => {
  const code =
    "export const h = stringified({ d: new Date(0), s: ['b', 'A', 'i'.toUpperCase()].sort() }); stringified({ n: process.pid, f() {} })";
  // Only `dependencies` are paths.
  const body = `const { dependencies, ...rest } = await compile(${JSON.stringify(code)}); console.log(JSON.stringify(rest))`;
  const outputIn = (env) => run(join(createProject({ 'build.js': script(body) }), 'build.js'), { env });
  const [first, second] = await Promise.all([
    outputIn({ TZ: 'UTC' }),
    outputIn({ TZ: 'Asia/Tokyo', LC_ALL: 'tr_TR.UTF-8' }),
  ]);
  expect(JSON.parse(first).sites.map(({ outcome }) => outcome)).toEqual(['folded', 'pinned']);
  expect(second).toBe(first);
});

describe.skipIf(process.platform === 'win32')('the child process', { tags: ['slow'] }, () => {
  const processes = () =>
    execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' })
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .filter(([, , state]) => !state.startsWith('Z'));
  const childrenOf = ({ pid }) =>
    processes().flatMap(([child, parent]) => (Number(parent) === pid ? Number(child) : []));
  const isRunning = (pid) => processes().some(([each]) => Number(each) === pid);

  /** A process that compiles what it is sent, and answers with the outcome. */
  function startBuild() {
    const body =
      "process.on('message', async ([code, options]) => process.send((await compile(code, options)).sites[0].outcome))";
    const root = createProject({ 'build.js': script(body) });
    const build = spawn(process.execPath, ['build.js'], { cwd: root, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
    const compile = async (...request) => (build.send(request), (await once(build, 'message'))[0]);
    return { build, compile };
  }

  test('starts on first need, is replaced when it dies, and does not keep the build alive', async () => {
    const { build, compile } = startBuild();
    expect(await compile('export const f = (user) => serialize(user)')).toBe('runtime');
    expect(await compile('serialize({ plain: new Set([1]) })')).toBe('folded');
    expect(await compile('const a = { n: 1 }; serialize([{ ...a, m: a.n + 1 }, () => 1])')).toBe('folded');
    expect(childrenOf(build)).toEqual([]);

    expect(await compile('serialize(Math.abs(1))')).toBe('folded');
    expect(await compile('serialize(Math.abs(2))')).toBe('folded');
    const [first, ...others] = childrenOf(build);
    expect(others).toEqual([]);

    process.kill(first, 'SIGKILL');
    await vi.waitFor(() => expect(isRunning(first)).toBe(false), 10_000);
    expect(await compile('serialize(Math.abs(3))')).toBe('folded');
    const [second] = childrenOf(build);

    build.disconnect();
    expect(await once(build, 'exit')).toEqual([0, null]);
    await vi.waitFor(() => expect(isRunning(second)).toBe(false), 10_000);
  });

  const isBusy = (child) => expect(processes().find(([pid]) => Number(pid) === child)[2]).toMatch(/^R/);
  const SLOW = 'serialize((() => { let n = 0; for (let i = 0; i < 4e8; i++) n = (n + i) % 7; return n })())';

  test('is replaced for a request that was sent to it as it died', async () => {
    const { build, compile } = startBuild();
    await compile('serialize(Math.abs(1))');
    const [child] = childrenOf(build);
    const outcome = compile(SLOW, { timeout: 600_000 });
    await vi.waitFor(() => isBusy(child), 10_000);
    process.kill(child, 'SIGKILL');
    expect(await outcome).toBe('folded');
    build.disconnect();
  });

  test('is replaced only once for one request', async () => {
    const { build, compile } = startBuild();
    const outcome = compile('serialize((() => { for (;;); })())', { timeout: 600_000 });
    const killed = [];
    while (killed.length < 2) {
      const child = await vi.waitUntil(() => childrenOf(build).find((pid) => !killed.includes(pid)), 10_000);
      process.kill(child, 'SIGKILL');
      killed.push(child);
    }
    expect(await outcome).toBe('runtime');
    build.disconnect();
  });

  test('is not charged for the time in which it gets no CPU', async () => {
    const { build, compile } = startBuild();
    await compile('serialize(Math.abs(1))');
    const [child] = childrenOf(build);
    process.kill(child, 'SIGSTOP');
    const outcome = compile(SLOW.replace('4e8', '2e7'), { timeout: 1500 });
    // As on a crowded machine, it runs in short slices, until well past the timeout.
    for (let slice = 0; slice < 6; slice++) {
      await sleep(500);
      process.kill(child, 'SIGCONT');
      await sleep(5);
      process.kill(child, 'SIGSTOP');
    }
    process.kill(child, 'SIGCONT');
    expect(await outcome).toBe('folded');
    build.disconnect();
  });

  test('does not outlive a build that is killed during an endless loop', async () => {
    const { build, compile } = startBuild();
    await compile('serialize(Math.abs(1))');
    const [child] = childrenOf(build);
    build.send(['serialize((() => { for (;;); })())', { timeout: 600_000 }]);
    await vi.waitFor(() => isBusy(child), 10_000);
    build.kill('SIGKILL');
    await vi.waitFor(() => expect(isRunning(child)).toBe(false), 10_000);
  });
});
