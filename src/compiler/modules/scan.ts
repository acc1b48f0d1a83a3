import { patternsAt } from './globs.ts';
import { matchesOf } from './matches.ts';
import { cluesIn } from './patch-clues.ts';

/**
 * What a look at a file's text tells. It is no parse, so that it can cover a large tree: a false match only costs a fold.
 * It does not hold on to the text, as keeping a tree's text costs more than reading it.
 */
export interface Scan {
  specifiers: string[];
  /** For each call that loads files without naming them, its glob patterns, where it has any. */
  globs: string[][];
  /** The built-ins and members that it may change. */
  clues: Set<string>;
  /** Only where there are clues: the text without the comments that start a line. */
  suspectCode?: string;
}

const TYPE_IMPORT = /import\s+type\s+(?![\s,]|from\s*['"])[^'"`;]*?\bfrom\s*(?:'[^'\n]+'|"[^"\n]+")/;
/** The path is only looked at, so that a false match, as at the end of `"from"`, takes no true one along. */
const IMPORT = /(?:from|import|require\s*\()\s*(?:\/\*[^]*?\*\/\s*)?(?=(['"])([^'"\n]+)\1)/;
const AWAITED_IMPORT = /await\s+import\s*\(\s*(?:\/\*[^]*?\*\/\s*)?['"]([^'"\n]+)['"]\s*[,)]/;
const EAGER_GLOB = /(import\.meta\.(?:glob(?=[^]*?\beager\b)|webpackContext)|require\.context\b)/;
const LOADS = [TYPE_IMPORT, IMPORT, AWAITED_IMPORT, EAGER_GLOB];
const LOAD = new RegExp(String.raw`\b(?:${LOADS.map(({ source }) => source).join('|')})`, 'g');
/**
 * Resolving an import that is commented out would make Vite prebundle it. What seems to open a comment may be a line of
 * a template, so one with a backtick in it counts only if each of its lines starts with a star.
 */
const LEADING_COMMENT = /\/(?<=^[ \t]*\/)(?:\/.*|\*[^`]*?\*\/|\*.*?(?:\r?\n[ \t]*(?=\*).*?)*?\*\/)/gm;
const OURS = /^unplugin-stringified(\/|$)/;

export function scan(text: string): Scan {
  const code = text.replace(LEADING_COMMENT, '');
  const specifiers = new Set<string>();
  const globs: string[][] = [];
  for (const { 2: specifier, 3: awaited, 4: glob, index } of matchesOf(LOAD, code)) {
    if (glob) globs.push(patternsAt(code, index).map(detached));
    const loaded = awaited && isAtTopLevel(code, index) ? awaited : specifier;
    if (loaded && !OURS.test(loaded)) specifiers.add(loaded);
  }
  const clues = cluesIn(code);
  return { specifiers: [...specifiers].map(detached), globs, clues, suspectCode: clues.size > 0 ? code : undefined };
}

/** An `await` in a function has an `async` before it, in a statement that is taken to start on an unindented line. */
function isAtTopLevel(code: string, awaitAt: number): boolean {
  let start = code.lastIndexOf('\n', awaitAt) + 1;
  while (start > 1 && !/[\w$]/.test(code[start])) start = code.lastIndexOf('\n', start - 2) + 1;
  return !/\basync\b/.test(code.slice(start, awaitAt));
}

/** A copy of a part of a text. In V8, the part itself keeps the whole text alive. */
function detached(part: string): string {
  return ` ${part}`.slice(1);
}
