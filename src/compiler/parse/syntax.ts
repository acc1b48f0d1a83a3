// Parses a file, or the scripts of a component, into what a `Module` is made of.
import type { AutoImports } from './auto-imports.ts';
import { componentScripts, isComponent, type Scripts } from './component.ts';
import { parse, type Parsed } from './parse.ts';
import type { Transpiler } from './tsconfig.ts';

export interface ParseSettings {
  autoImports?: AutoImports;
  transpiler?: Transpiler;
  /** Where a framework's parser is looked for, if the file's own package has none. */
  root?: string;
  /** Whether the bodies of functions may be parsed late. The caller must then check `isMisread`. */
  maySkim?: boolean;
}

/** A file as the parser leaves it. One `Module` is made of it, which changes the tree. */
export interface Syntax {
  file: string;
  code: string;
  scripts: Scripts | undefined;
  language: string;
  parsed: Parsed;
  /** Whether the tree is that of `code` alone, so that the analysis of its functions can be deferred. */
  isLazy: boolean;
  autoImports: AutoImports | undefined;
  transpiler: Transpiler | undefined;
}

/** Throws a SyntaxError whose `pos` is an offset. */
export function syntaxOf(
  file: string,
  code: string,
  { autoImports, transpiler, root, maySkim }: ParseSettings = {},
): Syntax {
  const scripts = isComponent(file) ? componentScripts(file, code, root) : undefined;
  // Node allows a shebang after a byte-order mark; acorn does not.
  const text = (scripts?.text ?? code).replace(/^\uFEFF#!/, ' //');
  const language = scripts?.language ?? file.slice(file.lastIndexOf('.') + 1);
  const isLazy = !scripts && !autoImports;
  return {
    file,
    code,
    scripts,
    language,
    parsed: parse(text, language, isLazy && maySkim),
    isLazy,
    autoImports,
    transpiler,
  };
}
