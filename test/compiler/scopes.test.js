import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { walk } from '../../src/compiler/parse/ast.ts';
import { Module, referencesOf } from '../../src/compiler/parse/module.ts';
import { syntaxOf } from '../../src/compiler/parse/syntax.ts';
import { PACKAGE_ROOT } from '../support/project.js';

/** All that a module says of its names. Top-level variables are asked first, while functions are still put off. */
function describeScopes(module) {
  const idOf = (variable) => variable && `${variable.name} ${variable.scope.type} ${variable.scope.block.start}`;
  const uses = (variable) =>
    referencesOf(variable)
      .map(({ identifier }) => identifier.start)
      .sort((a, b) => a - b);
  const lines = [...module.topLevel.values()].map((variable) => `${idOf(variable)} ${uses(variable)}`);
  walk(module.program, (node) => {
    const name = node.type === 'Identifier' && [idOf(module.variableAt(node)), idOf(module.lookUp(node.name, node))];
    lines.push(`${node.start} ${node.parent?.start} ${name} ${module.declaredBy(node).map(idOf)}`);
  });
  return [...lines, module.globalUses.map(({ start }) => start).sort((a, b) => a - b)];
}

const zod = join(PACKAGE_ROOT, 'node_modules/zod/src/v4/core');

test.each([
  [
    'odd.js',
    'const k = 1; export default function (a = k, b = () => c) { var c; return arguments } const g = function h() { return [h, g] }',
  ],
  ['self.js', 'function f(f) { return f } function g() { g = 1; { function g() {} class A { m() { return A } } } }'],
  ['escape.js', 'const ab = 1; function f() { return \\u0061b }'],
  ...readdirSync(zod)
    .filter((file) => /^(util|parse|errors|registries)\.ts$/.test(file))
    .map((file) => [file, readFileSync(join(zod, file), 'utf8')]),
])('functions that are analysed late give the same scopes: %s', (file, code) => {
  // A module that may have auto-imports is analysed at once.
  const atOnce = new Module(file, syntaxOf(`/${file}`, code, { autoImports: new Map() }));
  const skimmed = new Module(file, syntaxOf(`/${file}`, code, { maySkim: true }));
  expect(describeScopes(skimmed)).toEqual(describeScopes(atOnce));
});
