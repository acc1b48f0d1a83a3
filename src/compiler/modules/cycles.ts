import { isComponent } from '../source/component.ts';
import { entryOf, memo } from '../source/memo.ts';
import type { Module } from '../source/module.ts';
import { isScript } from './paths.ts';
import type { Reader } from './project.ts';

/** Stands for an import that may lead to any file. */
const ANY_FILE = '*';

// A scan, not a parse: it covers files that never mention the package. A false match only costs a fold.
const IMPORT = /(\bimport\s+type\s[^'"`;]*?)?\b(?:from|import|require\s*\()\s*(?:\/\*[^]*?\*\/\s*)*(['"])([^'"\n]+)\2/g;
const EAGER_GLOB = /\bimport\.meta\.(glob[^]*?\beager\b|webpackContext)|\brequire\.context\b/;

const graphOf = memo<[generation: object], { imports: Map<string, Promise<string[]>>; acyclic: Set<string> }>(() => ({
  imports: new Map(),
  acyclic: new Set(),
}));

async function scanImports({ project, resolve }: Reader, file: string, text: string): Promise<string[]> {
  const specifiers = Array.from(text.matchAll(IMPORT), ([, typeOnly, , specifier]) => (typeOnly ? [] : specifier))
    .flat()
    .filter((specifier) => !/^unplugin-stringified(\/|$)/.test(specifier));
  const targets = await Promise.all(specifiers.map((specifier) => project.target(specifier, file, resolve)));
  const files = targets.flatMap((to) => (to.kind === 'project' ? to.file : to.kind === 'virtual' ? ANY_FILE : []));
  return EAGER_GLOB.test(text) ? [ANY_FILE] : files;
}

function importsOf(reader: Reader, file: string): Promise<string[]> {
  return entryOf(graphOf(reader.project.generation).imports, file, () => {
    const text = isScript(file) || isComponent(file) ? reader.project.text(file) : undefined;
    return scanImports(reader, file, text ?? '');
  });
}

/** Whether loading `files` may load `goal`. */
export async function leadsTo(reader: Reader, files: string[], goal: string): Promise<boolean> {
  const { acyclic } = graphOf(reader.project.generation);
  const open = new Set<string>();
  const done = new Set<string>();
  // A file with no cycle anywhere below it cannot lead back to one of its importers, so it is searched only once.
  const search = async (file: string): Promise<boolean> => {
    if (file === goal || file === ANY_FILE) return true;
    if (acyclic.has(file) || open.has(file) || done.has(file)) return false;
    open.add(file);
    const imports = await importsOf(reader, file);
    for (const next of imports) if (await search(next)) return true;
    open.delete(file);
    (imports.every((next) => acyclic.has(next)) ? acyclic : done).add(file);
    return false;
  };
  for (const file of files) if (await search(file)) return true;
  return false;
}

/** Whether another module may call a module's exported functions before its body has run. */
export async function isInCycle(reader: Reader, module: Module): Promise<boolean> {
  return leadsTo(reader, await scanImports(reader, module.file, module.code), module.file);
}
