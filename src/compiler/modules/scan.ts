import { cluesIn } from './patch-clues.ts';

/**
 * What a look at a file's text tells. It is no parse, so that it can cover a large tree: a false match only costs a fold.
 * It does not hold on to the text, as keeping a tree's text costs more than reading it.
 */
export interface Scan {
  specifiers: string[];
  /** Whether it loads files that it does not name. */
  hasGlob: boolean;
  /** The built-ins and members that it may change. */
  clues: Set<string>;
  /** Only where there are clues: the text without the comments that start a line. */
  suspectCode?: string;
}

const TYPE_IMPORT = /import\s+type\s[^'"`;]*?\bfrom\s*(?:'[^'\n]+'|"[^"\n]+")/;
const IMPORT = /(?:from|import|require\s*\()\s*(?:\/\*[^]*?\*\/\s*)?(['"])([^'"\n]+)\1/;
const EAGER_GLOB = /(import\.meta\.(?:glob(?=[^]*?\beager\b)|webpackContext)|require\.context\b)/;
const LOAD = new RegExp(String.raw`\b(?:${TYPE_IMPORT.source}|${IMPORT.source}|${EAGER_GLOB.source})`, 'g');
/** Resolving an import that is commented out would make Vite prebundle it. */
const LEADING_COMMENT = /\/(?<=^[ \t]*\/)(?:\/.*|\*[^]*?\*\/)/gm;
const OURS = /^unplugin-stringified(\/|$)/;

export function scan(text: string): Scan {
  const code = text.replace(LEADING_COMMENT, '');
  const specifiers = new Set<string>();
  let hasGlob = false;
  for (const { 2: specifier, 3: glob } of code.matchAll(LOAD)) {
    if (glob) hasGlob = true;
    else if (specifier && !OURS.test(specifier)) specifiers.add(specifier);
  }
  const clues = cluesIn(code);
  return { specifiers: detached([...specifiers]), hasGlob, clues, suspectCode: clues.size > 0 ? code : undefined };
}

/** Copies of parts of a text. In V8, a part itself keeps the whole text alive. */
function detached(parts: string[]): string[] {
  return JSON.parse(JSON.stringify(parts));
}
