import { builtInChanged, type Reason } from '../messages/reasons.ts';
import { importsOf, ownImportsOf } from '../modules/graph.ts';
import { isScript } from '../modules/paths.ts';
import type { Reader } from '../modules/project.ts';
import { isWritten, keyOf, literalText, memberChain, type Node } from '../source/ast.ts';
import { memo } from '../source/memo.ts';
import { readsOf, type Module } from '../source/module.ts';
import { BUILT_INS, MUTATORS } from '../evaluate/built-ins.ts';
import { globalPathOf } from '../source/known-values.ts';

/** A change to a built-in. `key` is the member that is changed, where the source names one. */
export interface Patch {
  reason: Reason;
  key: string | undefined;
}

const GLOBAL_OBJECT = /^(globalThis|global|window|self)$/;
const NAMES = `(?:Function|${[...BUILT_INS.keys()].join('|')})`;
/** Spares parsing the files that plainly patch nothing. */
const MAY_PATCH = new RegExp(
  String.raw`\b${NAMES}(?:\.prototype|(?: as \w+\))?(?:\.\w+|\[.*?\])\s*(?:\?\?|\|\|)?=[^=])|[(=]\s*${NAMES}\s*[,;\n]|\.${NAMES}\s*=[^=]|delete ${NAMES}`,
);
/** Members that the language or a writer uses without the source naming them. */
const IMPLICIT_KEY =
  /^(toJSON|toString|valueOf|toISOString|getTime|stringify|href|source|flags|constructor|name|message)$/;

const patchesIn = memo((module: Module): Patch[] => {
  const followed = new Set<Node>();
  const findWrites = (node: Node): { node: Node; key?: string }[] => {
    const { parent } = node;
    if (isWritten(node)) return [{ node, key: node.type === 'MemberExpression' ? keyOf(node) : undefined }];
    if (parent.type === 'MemberExpression' && parent.object === node) return findWrites(parent);
    if (parent.type === 'CallExpression' && parent.arguments[0] === node) {
      const [, key] = parent.arguments;
      return MUTATORS.test(globalPathOf(module, parent.callee) ?? '') ? [{ node, key: key && literalText(key) }] : [];
    }
    if (parent.type !== 'VariableDeclarator' || parent.init !== node || followed.has(parent)) return [];
    followed.add(parent);
    const aliasUses = module.declaredBy(parent).flatMap(readsOf);
    return aliasUses.flatMap((use) => (isWritten(use) ? [] : findWrites(use)));
  };

  return module.globalUses.flatMap((use) => {
    const access = use.parent;
    const isQualified = GLOBAL_OBJECT.test(use.name) && access.type === 'MemberExpression' && access.object === use;
    const name = isQualified ? (keyOf(access) ?? '') : use.name;
    const builtIn = isQualified ? access : use;
    if (!BUILT_INS.has(name) && name !== 'Function') return [];
    // What is added to every object can be read by any key, and a whole global may be used unnamed.
    const isBroad = isWritten(builtIn) || (name === 'Object' && memberChain(builtIn).path[0] === 'prototype');
    return findWrites(builtIn).map(({ node, key }) => ({
      reason: builtInChanged(name, module.place(node)),
      key: isBroad ? undefined : key,
    }));
  });
});

/** Files from which no patch can be reached. */
const cleanFiles = memo<[generation: object], Set<string>>(() => new Set());

/** The patches in the module being compiled, and in the project files that are loaded before it. */
const patchesAround = memo(async (reader: Reader, module: Module): Promise<Patch[]> => {
  const { project, watched } = reader;
  const clean = cleanFiles(project.generation);
  const patches: Patch[] = [];
  const seen = new Set<string>();
  for (let files = await ownImportsOf(reader, module); files.length > 0;) {
    const fresh = files.filter((file) => !clean.has(file) && seen.size < seen.add(file).size);
    files = (await Promise.all(fresh.map((file) => importsOf(reader, file)))).flat();
    for (const file of fresh) {
      const imported = isScript(file) && MAY_PATCH.test(project.text(file) ?? '') ? project.module(file) : undefined;
      if (!imported || patchesIn(imported).length === 0) continue;
      watched.add(file);
      patches.push(...patchesIn(imported));
    }
  }
  if (patches.length === 0) for (const file of seen) clean.add(file);
  return [...patchesIn(module), ...patches];
});

/** Why evaluating `code` with the standard built-ins may not give what the program gets, if so. */
export async function patchAffecting(reader: Reader, module: Module, code: string[]): Promise<Reason | undefined> {
  // A `for...in` loop meets what was added to a prototype without naming it.
  const matters = ({ key }: Patch): boolean =>
    key === undefined ||
    IMPLICIT_KEY.test(key) ||
    code.some((text) => text.includes(key) || /\bfor\b.*\bin\b/.test(text));
  return (await patchesAround(reader, module)).find(matters)?.reason;
}
