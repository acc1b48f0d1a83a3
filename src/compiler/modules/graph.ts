import { isComponent } from '../source/component.ts';
import { entryOf, memo } from '../source/memo.ts';
import type { Module } from '../source/module.ts';
import { isScript } from './paths.ts';
import type { Reader } from './project.ts';

/** Stands for an import that may lead to any file. */
export const ANY_FILE = '*';

// A scan, not a parse: it covers files that never mention the package. A false match only costs a fold.
const IMPORT = /(\bimport\s+type\s[^'"`;]*?)?\b(?:from|import|require\s*\()\s*(?:\/\*[^]*?\*\/\s*)?(['"])([^'"\n]+)\2/g;
const EAGER_GLOB = /\bimport\.meta\.(glob[^]*?\beager\b|webpackContext)|\brequire\.context\b/;
/** Resolving an import that is commented out would make Vite prebundle it. */
const LEADING_COMMENT = /^[ \t]*(\/\/.*|\/\*[^]*?\*\/)/gm;

const knownImports = memo<[generation: object], Map<string, Promise<string[]>>>(() => new Map());

async function scanImports({ project, resolve }: Reader, file: string, text: string): Promise<string[]> {
  const code = text.replace(LEADING_COMMENT, '');
  const specifiers = Array.from(code.matchAll(IMPORT), ([, typeOnly, , specifier]) => (typeOnly ? [] : specifier))
    .flat()
    .filter((specifier) => !/^unplugin-stringified(\/|$)/.test(specifier));
  const targets = await Promise.all(specifiers.map((specifier) => project.target(specifier, file, resolve)));
  const files = targets.flatMap((to) => (to.kind === 'project' ? to.file : to.kind === 'virtual' ? ANY_FILE : []));
  return EAGER_GLOB.test(code) ? [ANY_FILE, ...files] : files;
}

/** The project files that are loaded before a file runs. */
export function importsOf(reader: Reader, file: string): Promise<string[]> {
  return entryOf(knownImports(reader.project.generation), file, () => {
    const text = isScript(file) || isComponent(file) ? reader.project.text(file) : undefined;
    return scanImports(reader, file, text ?? '');
  });
}

const ownImports = memo<[Reader], Map<Module, Promise<string[]>>>(() => new Map());

/** The same for a parsed module, whose text need not be what is on disk. */
export function ownImportsOf(reader: Reader, module: Module): Promise<string[]> {
  return entryOf(ownImports(reader), module, () => scanImports(reader, module.file, module.code));
}
