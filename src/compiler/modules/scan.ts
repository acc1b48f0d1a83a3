// Finds what a file loads, and whether it may patch a built-in, mostly without parsing it.
// The search is right for any text: no match consumes another, so a comment or a string can only add a false one.
// Those are removed first where that is certain, and a file with a doubtful match is parsed.
import { isComponent } from '../parse/component.ts';
import { stripProse } from '../parse/strip-prose.ts';
import { GAP } from '../parse/tokens.ts';
import { matchesOf } from './matches.ts';
import { parseLoads, type Loads } from './parsed-loads.ts';
import { cluesIn } from './patch-clues.ts';

/** It does not hold on to the text, as keeping a large tree's text costs more than reading it again. */
export interface Scan extends Loads {
  /** The built-ins and members that the file may change. */
  clues: Set<string>;
  /** Only where there are clues: the text, so that an edit of it shows. */
  suspectCode?: string;
}

/** It has only names and braces in it, so it cannot start in a string and end in code. */
const TYPE_IMPORT = String.raw`import +type(?: +[\w$]+ +| *\{[\w$\s,]*\} *| *\* *as +[\w$]+ +)from(?= *['"])`;
const PATH = String.raw`'([^'\\\n]*)'|"([^"\\\n]*)"`;
/** A keyword that may load a file, unless it is all of a string, as in `['from', 'to']`. */
const KEYWORD = String.raw`(from|import|require)\b(?<![\w$](?:from|import|require))(?!['"](?<=['"]\w+['"]) *[,;:)\]])`;
/** With the keyword's path, where that follows in the plain way, or else a character that leaves doubt. */
const LOAD = new RegExp(String.raw`${TYPE_IMPORT}|${KEYWORD}(?=${GAP}(?:(\(${GAP})?(?:${PATH})|([('".?<!])))`, 'g');
const GLOB = new RegExp(String.raw`${GAP}\.${GAP}(?:context|meta${GAP}\.${GAP}(?:webpackContext|(glob)))\b`, 'y');
/** A letter that is spelled as an escape, as in `\u0072equire`. */
const ESCAPED_LETTER = /\\(?:x|u00|u\{0*)[4-7]/;
const OURS = /^unplugin-stringified(\/|$)/;

export function scan(file: string, text: string): Scan {
  const { code, sureUntil } = isComponent(file) ? { code: text, sureUntil: 0 } : stripProse(text);
  const hasEscapes = code.includes('\\') && ESCAPED_LETTER.test(code);
  const found = searchLoads(code, sureUntil);
  // Where the file does not parse, what the search found is all there is.
  const { specifiers, hasGlob, globs, awaited } = ((found.isDoubtful || hasEscapes) && parseLoads(file, text)) || found;
  const clues = cluesIn(code, hasEscapes);
  return {
    specifiers: [...new Set(specifiers)].filter((specifier) => !OURS.test(specifier)).map(detached),
    hasGlob,
    globs,
    awaited: awaited.filter(({ specifier }) => !OURS.test(specifier)),
    clues,
    suspectCode: clues.size > 0 ? code : undefined,
  };
}

function searchLoads(code: string, sureUntil: number): Loads & { isDoubtful: boolean } {
  const found = { specifiers: [] as string[], hasGlob: false, globs: [], awaited: [], isDoubtful: false };
  for (const { 1: keyword, 2: call, 3: single, 4: double, 5: next, index } of matchesOf(LOAD, code)) {
    if (!keyword) continue;
    const path = single ?? double;
    if (keyword === 'from' && (call || (next && !`'"`.includes(next)))) continue;
    if (next === '.') {
      GLOB.lastIndex = index + keyword.length;
      const glob = GLOB.exec(code);
      if (glob && (!glob[1] || code.includes('eager'))) found.hasGlob = found.isDoubtful = true;
    } else if (keyword === 'import' && (call || next === '(')) {
      found.isDoubtful ||= code.includes('await');
    } else if (!path) {
      // It is no plain string, or had a space in it and was emptied.
      found.isDoubtful = true;
    } else {
      found.specifiers.push(path);
      // Resolving an import that is commented out would make Vite prebundle it.
      found.isDoubtful ||= index >= sureUntil && mayBeInComment(code, index);
    }
  }
  return found;
}

function mayBeInComment(code: string, index: number): boolean {
  const line = code.slice(code.lastIndexOf('\n', index) + 1, index);
  return line.includes('//') || code.lastIndexOf('/*', index) > code.lastIndexOf('*/', index);
}

/** A copy of a part of a text. In V8, the part itself keeps the whole text alive. */
function detached(part: string): string {
  return ` ${part}`.slice(1);
}
