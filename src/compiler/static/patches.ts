import type { Reader } from '../modules/project.ts';
import { isWritten, keyOf, type Node } from '../source/ast.ts';
import { memo } from '../source/memo.ts';
import { readsOf, type Module } from '../source/module.ts';
import { BUILT_INS, MUTATORS } from './built-ins.ts';
import { globalPathOf } from './known-calls.ts';

const GLOBAL_OBJECT = /^(globalThis|global|window|self)$/;

/** The first place where a module changes a built-in that static code or a writer may use. */
export const patchIn = memo((module: Module): string | undefined => {
  const followed = new Set<Node>();
  const findWrite = (node: Node): Node | undefined => {
    const { parent } = node;
    if (isWritten(node)) return node;
    if (parent.type === 'MemberExpression' && parent.object === node) return findWrite(parent);
    if (parent.type === 'CallExpression' && parent.arguments[0] === node) {
      return MUTATORS.test(globalPathOf(module, parent.callee) ?? '') ? node : undefined;
    }
    if (parent.type !== 'VariableDeclarator' || parent.init !== node || followed.has(parent)) return undefined;
    followed.add(parent);
    const aliasUses = module.declaredBy(parent).flatMap(readsOf);
    return aliasUses.map((use) => (isWritten(use) ? undefined : findWrite(use))).find(Boolean);
  };

  for (const use of module.globalUses) {
    const access = use.parent;
    const isQualified = GLOBAL_OBJECT.test(use.name) && access.type === 'MemberExpression' && access.object === use;
    const name = isQualified ? (keyOf(access) ?? '') : use.name;
    const write = (BUILT_INS.has(name) || name === 'Function') && findWrite(isQualified ? access : use);
    if (write) return `the built-in ${name} is changed at ${module.place(write)}`;
  }
  return undefined;
});

/** Looks in a module, and in the project modules that it imports only for their effects, as it would a polyfill. */
export async function patchAround(reader: Reader, module: Module): Promise<string | undefined> {
  let patch = patchIn(module);
  for (const node of module.program.body) {
    if (patch || node.type !== 'ImportDeclaration' || node.specifiers.length > 0) continue;
    const target = await reader.project.target(String(node.source.value), module.file, reader.resolve);
    const imported = target.kind === 'project' ? reader.project.module(target.file) : undefined;
    if (!imported) continue;
    reader.watched.add(imported.file);
    patch = patchIn(imported);
  }
  return patch;
}
