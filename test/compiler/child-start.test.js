import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const PREAMBLE = `import fs from 'node:fs'; import { transform } from 'unplugin-stringified/transform';
  async function build() {
    const code = "import { serialize } from 'unplugin-stringified'; serialize(Math.abs(1))";
    const { sites, warnings } = await transform(code, 'main.js');
    console.log([sites[0].outcome, ...warnings.map(({ message }) => message)].join(' '));
  }`;

/** Runs a build from a shell in a process group of its own, which a stray signal would end, and nothing else. */
async function linesOf(body, { files, env, flags = '' } = {}) {
  const cwd = createProject({ ...files, 'build.js': PREAMBLE + body });
  const script = `ulimit -n 256; "$0" ${flags} build.js; echo "the shell saw $?"`;
  const shell = spawn('sh', ['-c', script, process.execPath], { cwd, env: { ...process.env, ...env }, detached: true });
  const [output] = await Promise.all([text(shell.stdout), text(shell.stderr), once(shell, 'exit')]);
  return output.trim().split('\n');
}

describe.skipIf(process.platform === 'win32')('a child that does not start', { tags: ['slow'] }, () => {
  const BREAKAGES = {
    EMFILE: `const held = [];
      try { for (;;) held.push(fs.openSync('build.js')); } catch {}
      // Enough to load a file, too few for a child's pipes.
      for (const file of held.splice(0, 2)) fs.closeSync(file);
      const mend = () => held.forEach((file) => fs.closeSync(file));`,
    ENOENT: `const { execPath } = process;
      process.execPath = './missing';
      const mend = () => (process.execPath = execPath);`,
  };

  test.each(Object.entries(BREAKAGES))('for %s is never signalled, and the build goes on', async (code, breakage) => {
    const lines = await linesOf(`${breakage} await Promise.all([build(), build()]);`);
    const fallback = expect.stringMatching(new RegExp(`^runtime .*${code}`));
    expect(lines).toEqual([fallback, fallback, 'the shell saw 0']);
  });

  test('is tried again for the next call', async () => {
    const lines = await linesOf(`${BREAKAGES.EMFILE} await build(); mend(); await build();`);
    expect(lines).toEqual([expect.stringMatching(/^runtime /), 'folded', 'the shell saw 0']);
  });
});

describe.skipIf(process.platform !== 'linux')('the child', { tags: ['slow'] }, () => {
  test('starts where Node needs LD_LIBRARY_PATH', async () => {
    const needy = `#!/bin/sh\n[ "$LD_LIBRARY_PATH" = /own/libraries ] || exit 127\nexec "${process.execPath}" "$@"`;
    const body = `fs.chmodSync('node', 0o755); process.execPath = './node'; await build();`;
    const lines = await linesOf(body, { files: { node: needy }, env: { LD_LIBRARY_PATH: '/own/libraries' } });
    expect(lines).toEqual(['folded', 'the shell saw 0']);
  });

  test('inherits no other variable and no flag', async () => {
    const body = `await build();
      const [child] = fs.readFileSync(\`/proc/self/task/\${process.pid}/children\`, 'utf8').split(' ');
      for (const part of ['environ', 'cmdline']) console.log(fs.readFileSync(\`/proc/\${child}/\${part}\`, 'utf8'));`;
    const env = { PLANTED: '1', NODE_OPTIONS: '--inspect=127.0.0.1:0' };
    const [outcome, variables, flags] = await linesOf(body, { env, flags: '--inspect=127.0.0.1:0' });
    expect([outcome, variables, flags]).toEqual([
      'folded',
      expect.not.stringMatching(/PLANTED|NODE_OPTIONS/),
      expect.stringMatching(/^(?!.*inspect).*child\.js/),
    ]);
  });
});
