import { join } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';
import stringified from 'unplugin-stringified/rollup';
import { expect, test } from 'vitest';
import { createProject, link, run } from '../support/project.js';

const IMPORT = "import { serialize } from 'unplugin-stringified';";

test("sites in an import cycle are compiled beside Rollup's CommonJS plugin, with the conditions of an import", async () => {
  const root = createProject({
    'main.js': "import './a.js'",
    'a.js': `${IMPORT} import './b.js'; console.log(serialize([1]))`,
    'b.js': `${IMPORT} import '@/a.js'; import './c.js'; console.log(serialize([2]))`,
    'c.js': `${IMPORT} import { how } from 'linked'; console.log(serialize(how))`,
    'linked/package.json': '{ "exports": { "import": "./import.js", "require": "./require.js" } }',
    'linked/import.js': "export const how = 'import'",
    'linked/require.js': "export const how = 'require'",
  });
  link(root, 'linked', join(root, 'linked'));
  const alias = {
    name: 'alias',
    resolveId(specifier, importer, options) {
      return specifier.startsWith('@/') ? this.resolve(join(root, specifier.slice(2)), importer, options) : null;
    },
  };
  let sites;
  const plugins = [stringified({ report: (all) => (sites = all) }), alias, nodeResolve(), commonjs()];
  const built = await rollup({ input: join(root, 'main.js'), plugins, onwarn() {} });
  await built.write({ file: join(root, 'out.js') });
  expect(await run(join(root, 'out.js'))).toBe('"import"\n[2]\n[1]');
  expect(sites.map(({ outcome }) => outcome)).toEqual(['folded', 'folded', 'folded']);
});
