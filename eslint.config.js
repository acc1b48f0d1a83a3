import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const forbidImports = (folder, regex, message) => ({
  files: [`src/${folder}/**`],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});
const ONE_WAY = 'Imports go one way: entries -> plugin -> compiler -> runtime.';

/** The compiler's folders, lowest first. Each imports only from those before it. */
const LAYERS = ['messages', 'parse', 'modules', 'sites', 'analysis', 'evaluate', 'fold', 'page', 'rewrite', 'outcomes'];
const PHASES = ['bundler', '1-entries', '2-flatten', '3-slice', '4-render', '5-check'];

const after = (list, item) => list.slice(list.indexOf(item) + 1);
const oneWay = (folder, above, order) =>
  forbidImports(
    `compiler/${folder}`,
    `^\\.\\./(.*/)?(${[...above, 'plugin', 'entries'].join('|')})/|^(\\.\\./)+(compile|report|plan)\\.ts`,
    `These folders import one way: ${order.toReversed().join(' -> ')}.`,
  );
const compilerLayers = [
  ...LAYERS.map((layer) => oneWay(layer, after(LAYERS, layer), LAYERS)),
  ...PHASES.map((phase) => oneWay(`page/${phase}`, [...after(PHASES, phase), ...after(LAYERS, 'page')], PHASES)),
];

export default defineConfig(
  globalIgnores(['**/dist', '**/.next', '**/.scratch', 'test/fixtures/pages/*/*/']),
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  forbidImports('runtime', '^[^.]|/(compiler|plugin|entries)/', 'The runtime imports nothing from outside itself.'),
  forbidImports('compiler', '^\\..*/(plugin|entries)/', ONE_WAY),
  compilerLayers,
  forbidImports('plugin', '^\\..*/entries/', ONE_WAY),
  { files: ['**/*.jsx'], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // Sparse arrays are among the values under test.
  { files: ['test/**'], rules: { 'no-sparse-arrays': 'off' } },
);
