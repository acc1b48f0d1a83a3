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
const compilerLayers = LAYERS.map((layer, index) => {
  const above = [...LAYERS.slice(index + 1), 'plugin', 'entries'].join('|');
  const regex = `^\\.\\./(.*/)?(${above})/|^(\\.\\./)+(compile|report)\\.ts`;
  return forbidImports(
    `compiler/${layer}`,
    regex,
    `The compiler's folders import one way: ${LAYERS.toReversed().join(' -> ')}.`,
  );
});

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
