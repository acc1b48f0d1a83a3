import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeFiles } from '../support/project.js';
import { command, createApp, installed, node, NODE_24, SUITE } from './support/app.js';
import { expectWorkingScripts, program } from './support/typed-program.js';

const ofProject = (path) => join(SUITE, '../../node_modules', path);
const MANIFEST = JSON.stringify({ name: 'app', type: 'module', devDependencies: { 'unplugin-stringified': '*' } });

const LIBRARY = {
  'package.json': MANIFEST,
  'tsconfig.json': JSON.stringify({
    // tsup sets `baseUrl`.
    compilerOptions: { strict: true, module: 'preserve', target: 'es2022', types: [], ignoreDeprecations: '6.0' },
  }),
  'src/names.ts': 'export const nameOf = (isDark: boolean): string => (isDark ? "night" : "day");',
  'src/index.ts': `import { stringified, type Handler } from 'unplugin-stringified';
    import { script } from 'unplugin-stringified/lite';
    import { nameOf } from './names';
    export const themeScript = (isDark: boolean): string => script((flag: boolean) => nameOf(flag), isDark);
    export const counter: Handler<{ n: number }> = stringified({ n: 1 }, { name: 'counter' });`,
};

const CONFIGS = {
  tsdown: `import stringified from 'unplugin-stringified/rolldown';
    export default { entry: ['src/index.ts'], dts: true, fixedExtension: false, plugins: [stringified({ strict: true })] };`,
  tsup: `import stringified from 'unplugin-stringified/esbuild';
    export default { entry: ['src/index.ts'], format: 'esm', dts: { resolve: true }, esbuildPlugins: [stringified({ strict: true })] };`,
};
const COMMANDS = { tsdown: ofProject('tsdown/dist/run.mjs'), tsup: installed('tsup/dist/cli-default.js') };

/** Copies a build to a folder from which no package can be found, and checks that it names none of ours. */
function deploy(root, files) {
  const folder = mkdtempSync(join(tmpdir(), 'stringified-deployed-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  cpSync(join(root, 'dist'), folder, { recursive: true });
  for (const file of readdirSync(folder)) {
    expect(readFileSync(join(folder, file), 'utf8')).not.toMatch(
      /(from |import |(import|require)\()["']unplugin-stringified/,
    );
  }
  writeFiles(folder, { 'package.json': '{ "type": "module" }', ...files });
  return folder;
}

test.each(Object.keys(CONFIGS))('a library that %s builds needs nothing of ours, nor do its types', async (tool) => {
  const root = createApp([], { ...LIBRARY, [`${tool}.config.js`]: CONFIGS[tool] });
  await command(root, NODE_24, [COMMANDS[tool]]);
  const folder = deploy(root, {
    'use.ts': `import { counter, themeScript } from './index.js';
      // @ts-expect-error
      const wrong: string = counter.n;
      console.log((0, eval)(themeScript(true)), \`\${counter}\`);`,
  });
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  await node(folder, ofProject('typescript/bin/tsc'), ...flags, 'use.ts');
  expect(await node(folder, 'use.js')).toBe('night var counter={"n":1};\n');
});

test('a server that Vite builds runs without its dev dependencies', async () => {
  const root = createApp([], {
    ...program('ts'),
    'package.json': MANIFEST,
    'vite.config.js': `import stringified from 'unplugin-stringified/vite';
      export default { plugins: [stringified()], ssr: { noExternal: ['unplugin-stringified'] } };`,
  });
  await node(root, installed('vite/bin/vite.js'), 'build', '--ssr', 'main.ts');
  expectWorkingScripts(await node(deploy(root), 'main.js'));
});
