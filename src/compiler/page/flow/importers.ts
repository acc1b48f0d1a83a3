import { posix } from 'node:path';
import type { Context } from '../../context.ts';
import { exportsOf, importOf } from '../../modules/exports.ts';
import { ANY_FILE, importsOf, ownImportsOf } from '../../modules/graph.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { readsOf, type Module, type Variable } from '../../parse/module.ts';
import { perCompile } from '../code.ts';
import { meaningOf } from '../names/meaning.ts';

const IMPORT = /\bimport\b([^'"`;()]*?)\bfrom\s*['"]([^'"]*)/g;
const NAMESPACE = '*';

const stemOf = (path: string): string => `/${posix.basename(path.replace(/(\/index)?(\.\w+)?$/, ''))}`;

/** The project files that are loaded before the module being compiled, in the order in which they run. */
export const loadOrder = memo(async (context: Context): Promise<string[]> => {
  const order: string[] = [];
  const seen = new Set([context.module.file, ANY_FILE]);
  const visit = async (files: string[]): Promise<void> => {
    for (const file of files) {
      if (seen.has(file)) continue;
      seen.add(file);
      await visit(await importsOf(context, file));
      order.push(file);
    }
  };
  await visit(await ownImportsOf(context, context.module));
  return order;
});

/** Those files by the words in their imports, so that only likely importers of a name are parsed. */
const filesByWord = memo(async (context: Context): Promise<Map<string, string[]>> => {
  const index = new Map<string, string[]>();
  for (const file of await loadOrder(context)) {
    for (const [, clause, specifier] of context.project.text(file)?.matchAll(IMPORT) ?? []) {
      const words: string[] = clause.match(/[$\p{ID_Continue}]+|\*/gu) ?? [];
      if (/^\s*[^\s{*]|\bdefault\b/.test(clause)) words.push(stemOf(specifier));
      for (const word of words) if (!index.get(word)?.push(file)) index.set(word, [file]);
    }
  }
  return index;
});

/** One name under which a file exports something. */
interface Exported {
  name: string;
  file: string;
}

/** By name, or by `*` for a whole module: the other names under which those files export it again. */
const renamings = memo(async (context: Context): Promise<Map<string, Exported[]>> => {
  const byName = new Map<string, Exported[]>();
  for (const file of await loadOrder(context)) {
    const text = context.project.text(file) ?? '';
    const clauses = Array.from(text.matchAll(/\bexport\s*(\{[^}]*\}|\*\s*as\s+[\w$]+)/g), ([, clause]) => clause);
    for (const [, from, name] of clauses.join().matchAll(/([\w$]+\s|\*)\s*as\s+([\w$]+)/g)) {
      entryOf(byName, from.trim(), () => []).push({ name, file });
    }
  }
  return byName;
});

const exportedNames = memo((module: Module): Map<unknown, string[]> => {
  const names = new Map<unknown, string[]>();
  for (const [name, origin] of exportsOf(module).named) if (!names.get(origin)?.push(name)) names.set(origin, [name]);
  return names;
});

/**
 * The modules that import any of `exported` from `source`, each with the variables through which it does. A `callable`
 * is mostly just called, so it counts only where the text may give it a member.
 */
export async function importersOf(
  context: Context,
  source: Module,
  exported: Variable[],
  callable?: Variable,
): Promise<{ module: Module; variables: Set<Variable> }[]> {
  if (source === context.module) return [];
  const index = await filesByWord(context);
  const renamed = await renamings(context);
  const isWanted = (variable: Variable): boolean =>
    !callable || variable === callable || source.variableAt(valueOf(variable) ?? source.program) === callable;
  const own = exported.filter(isWanted).flatMap((variable) => exportedNames(source).get(variable) ?? []);
  const all = new Set<Exported>(own.map((name) => ({ name, file: source.file })));
  for (const { name } of all) for (const other of renamed.get(name) ?? []) all.add(other);
  const namespaces = [NAMESPACE, ...(renamed.get(NAMESPACE) ?? []).map(({ name }) => name)];

  const files = new Set<string>();
  for (const { name, file: from } of all) {
    const word = name.replace(/[^\w]/g, '.');
    const given = String.raw`\b${word}(\.\w+|\[[^\]]*\])+\s*[?|&+-]*=[^=]|\.(assign|define\w+)\(\s*${word}\b`;
    const mention = new RegExp(name === 'default' ? '' : callable ? given : word);
    const likely = [name === 'default' ? stemOf(from) : name, ...namespaces].flatMap((key) => index.get(key) ?? []);
    for (const file of likely) if (mention.test(context.project.text(file)!)) files.add(file);
  }

  const names = new Set([...Array.from(all, ({ name }) => name), ...namespaces]);
  const importers = [];
  for (const module of [context.module, ...Array.from(files, (file) => context.project.module(file) ?? []).flat()]) {
    if (module === source) continue;
    context.watched.add(module.file);
    const variables = new Set<Variable>();
    for (const name of names) {
      for (const local of importsByName(context, module).get(name) ?? []) {
        const leadsTo = await variablesBehind(context, module, local);
        if (exported.some((variable) => leadsTo.has(variable))) variables.add(local);
      }
    }
    if (variables.size > 0) importers.push({ module, variables });
  }
  return importers;
}

const importsByName = perCompile((_, module: Module): Map<string, Variable[]> => {
  const byName = new Map<string, Variable[]>();
  for (const variable of module.topLevel.values()) {
    const name = importOf(variable)?.name;
    if (name !== undefined && !byName.get(name)?.push(variable)) byName.set(name, [variable]);
  }
  return byName;
});

const variablesBehind = perCompile(async (context, module: Module, local: Variable): Promise<Set<Variable>> => {
  const found = new Set<Variable>();
  for (const read of readsOf(local)) {
    found.add((await meaningOf(context, module, read))!.variable);
  }
  return found;
});
