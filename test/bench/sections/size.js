import assert from 'node:assert/strict';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import * as esbuild from 'esbuild';
import * as rolldown from 'rolldown';
import esbuildPlugin from 'unplugin-stringified/esbuild';
import rolldownPlugin from 'unplugin-stringified/rolldown';
import { createProject } from '../project.js';
import { figure, NO_TARGET, printTable, target } from '../report.js';

const LIMIT = 5500;
const LITE_LIMIT = 800;
const IMPORT = "import { serialize, stringified } from 'unplugin-stringified';";
const HANDLER = "stringified({ add() {} }, { name: 'counter' })";
const peer = (name) => JSON.stringify(fileURLToPath(import.meta.resolve(name)));

const root = createProject({
  'ours.js': "export { serialize, stringified } from 'unplugin-stringified';",
  'lite.js': "export { script } from 'unplugin-stringified/lite';",
  'serialize-javascript.js': `export { default } from ${peer('serialize-javascript')};`,
  'devalue.js': `export { uneval } from ${peer('devalue')};`,
  'seroval.js': `export { serialize } from ${peer('seroval')};`,
  'printed.js': `${IMPORT} console.log(serialize(new Set([1])), \`\${${HANDLER}}\`);`,
  'printed-text.js': `console.log('new Set([1])', \`\${'var counter={"add":function() {}};'}\`);`,
  'kept.js': `${IMPORT} export default ${HANDLER};`,
  'kept-text.js': `export default [{ add() {} }, 'counter', '{"add":function() {}}'];`,
});

const BUNDLERS = {
  async Rolldown(input, folds) {
    const plugins = folds ? [rolldownPlugin()] : [];
    const { output } = await rolldown.build({
      input,
      plugins,
      write: false,
      output: { minify: true, comments: false },
    });
    return output[0].code;
  },
  async esbuild(input, folds) {
    const plugins = folds ? [esbuildPlugin()] : [];
    const options = { bundle: true, minify: true, format: 'esm', legalComments: 'none', write: false };
    return (await esbuild.build({ entryPoints: [input], plugins, ...options })).outputFiles[0].text;
  },
};

const bundles = (name, folds) =>
  Promise.all(Object.values(BUNDLERS).map((bundle) => bundle(join(root, `${name}.js`), folds)));
const gzipped = (code) => gzipSync(code).length;
const sizes = async (name) => (await bundles(name)).map(gzipped);

/** What a folded program weighs beyond the same program with its text written out. */
async function foldedSizes(name) {
  const folded = await bundles(name, true);
  for (const code of folded) assert.match(code, /\{"add":function\(\) \{\}\}/);
  const textSizes = await sizes(`${name}-text`);
  return folded.map((code, i) => gzipped(code) - textSizes[i]);
}

function row(label, bytes, limit) {
  const verdict =
    limit === undefined ? NO_TARGET : target(limit ? `at most ${figure(limit)} B` : '0 B', Math.max(...bytes) <= limit);
  return [label, ...bytes.map((count) => `${figure(count)} B`), ...verdict];
}

printTable(
  'Size, minified and gzipped',
  ['Code', ...Object.keys(BUNDLERS), 'Target', 'Met'],
  [
    row('`serialize` and `stringified`', await sizes('ours'), LIMIT),
    row('The same, folded and printed', await foldedSizes('printed'), 0),
    row('A folded handler that is kept as an object', await foldedSizes('kept')),
    row('`script` from `/lite`', await sizes('lite'), LITE_LIMIT),
    row('`serialize-javascript`', await sizes('serialize-javascript')),
    row("`devalue`'s `uneval`", await sizes('devalue')),
    row("`seroval`'s `serialize`", await sizes('seroval')),
  ],
);
