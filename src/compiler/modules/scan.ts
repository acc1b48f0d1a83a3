import type { Glob } from './globs.ts';
import { matchesOf } from './matches.ts';
import { parseLoads, type ParsedLoads } from './parsed-loads.ts';
import { cluesIn } from './patch-clues.ts';

/**
 * What a look at a file's text tells. It is seldom a parse, so that it can cover a large tree.
 * It does not hold on to the text, as keeping a tree's text costs more than reading it.
 */
export interface Scan {
  specifiers: string[];
  /** Whether it may load files that it does not name. */
  hasGlob: boolean;
  globs: Glob[];
  awaited: ParsedLoads['awaited'];
  /** The built-ins and members that it may change. */
  clues: Set<string>;
  /** Only where there are clues: the text without the comments that start a line. */
  suspectCode?: string;
}

const TYPE_IMPORT = /import\s+type\s+(?![\s,]|from\s*['"])[^'"`;]*?\bfrom\s*(?:'[^'\n]+'|"[^"\n]+")/;
/** The path is only looked at, so that a false match, as at the end of `"from"`, takes no true one along. */
const IMPORT = /(?:from|import|require\s*\()\s*(?:\/\*[^]*?\*\/\s*)?(?=(['"])([^'"\n]+)\1)/;
const DYNAMIC_IMPORT = /(import)\s*\(/;
const EAGER_GLOB = /(import\.meta\.(?:glob(?=[^]*?\beager\b)|webpackContext)|require\.context\b)/;
const LOADS = [TYPE_IMPORT, IMPORT, DYNAMIC_IMPORT, EAGER_GLOB];
const LOAD = new RegExp(String.raw`\b(?:${LOADS.map(({ source }) => source).join('|')})`, 'g');
/**
 * Resolving an import that is commented out would make Vite prebundle it. What seems to open a comment may be a line of
 * a template, so one with a backtick in it counts only if each of its lines starts with a star.
 */
const LEADING_COMMENT = /\/(?<=^[ \t]*\/)(?:\/.*|\*[^`]*?\*\/|\*.*?(?:\r?\n[ \t]*(?=\*).*?)*?\*\/)/gm;
const DOUBTFUL_COMMENT = /\/\*(?<=^[ \t]*\/\*)/m;
const OURS = /^unplugin-stringified(\/|$)/;

export function scan(file: string, text: string): Scan {
  let code = text.replace(LEADING_COMMENT, '');
  let loads = matchesOf(LOAD, code);
  const isDoubtful =
    loads.some(({ 3: dynamicImport, 4: glob }) => glob || (dynamicImport && code.includes('await'))) ||
    (code.includes('`') && DOUBTFUL_COMMENT.test(code));
  const parsed = isDoubtful ? parseLoads(file, text) : undefined;
  if (parsed) loads = matchesOf(LOAD, (code = parsed.code.replace(LEADING_COMMENT, '')));

  const specifiers = new Set<string>();
  for (const { 2: specifier } of loads) if (specifier && !OURS.test(specifier)) specifiers.add(specifier);
  const clues = cluesIn(code);
  return {
    specifiers: [...specifiers].map(detached),
    hasGlob: isDoubtful && loads.some(({ 4: glob }) => glob),
    globs: parsed?.globs ?? [],
    awaited: parsed?.awaited.filter(({ specifier }) => !OURS.test(specifier)) ?? [],
    clues,
    suspectCode: clues.size > 0 ? code : undefined,
  };
}

/** A copy of a part of a text. In V8, the part itself keeps the whole text alive. */
function detached(part: string): string {
  return ` ${part}`.slice(1);
}
