import { COMMENT, LITERAL, maskLiterals } from './mask.ts';

const UNSAFE = /<\/script|<!--|[\u2028\u2029]/i;
/** Pairs of backslashes are matched so that a single one, in the first group, is known to escape what follows. */
const CANDIDATE = /\\\\|(\\?)(<(?=(\/script(?:[^<>/`]*\/?>)?))|<!--|[/>\u2028\u2029])/gi;

/** The `\uXXXX` escape of one character. */
export function unicodeEscape(char: string): string {
  return '\\u' + char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
}

/** Code that does the same and is safe inside `<script>`: it holds neither `</script` nor `<!--`. */
export function escapeCode(source: string): string {
  if (!UNSAFE.test(source)) return source;
  const [mask, guessedFrom] = maskLiterals(source);
  /** Where the closing tag in hand ends. All of it is escaped, as serialize-javascript does, but no later regular expression or template. */
  let tagEnd = 0;

  const escape = (match: string, backslash: string, found: string, tag: string, at: number): string => {
    if (!found || at >= guessedFrom) return match;
    const inLiteral = mask[at] === LITERAL;
    const inText = inLiteral || mask[at] === COMMENT;
    // In code, `<!--` opens a comment, or is three operators where no comment can start.
    if (found === '<!--') return inText ? match : mask[at] === '<' ? '<! --' : ' //';
    // Outside a literal these end a line, and after a backslash they continue one.
    if (found > '~') return inLiteral && !backslash ? unicodeEscape(found) : backslash + '\n';
    if (!inText) return tag ? '< ' : match;
    if (tag) tagEnd = at + (match + tag).length;
    return at < tagEnd ? unicodeEscape(found) : match;
  };
  // The second pair of escapes means the same in a string, a template, a comment and a regular expression, where it
  // leaves a lookbehind or a range intact. So it also serves when the mask is a guess.
  return source.replace(CANDIDATE, escape).replace(/(?<=<\/)s(?=cript)|(?<=<!-)-/gi, unicodeEscape);
}
