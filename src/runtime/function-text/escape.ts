// Makes code safe inside `<script>`.
import { COMMENT, LITERAL, maskLiterals } from './mask.ts';

/** The `\uXXXX` escape of one character. */
export function unicodeEscape(char: string): string {
  return '\\u' + char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
}

/** Code that does the same and is safe inside `<script>`: it holds no `</script`, `<!--` or NUL. */
export function escapeCode(source: string): string {
  if (!/<\/script|<!--|[\0\u2028\u2029]/i.test(source)) return source;
  const [mask, guessedFrom] = maskLiterals(source);
  /** Where the closing tag in hand ends. All of it is escaped, as serialize-javascript does. */
  let tagEnd = 0;

  return (
    source
      .replace(
        // Pairs of backslashes are skipped, so a single one escapes what follows. A tag stops short of any later
        // regular expression or template, whose source text can be read.
        /\\\\|(\\?)(<(?=(\/script(?:[^<>/`]*\/?>)?))|<!--|[/>\0\u2028\u2029])/gi,
        (match, backslash: string, found: string | undefined, tag: string | undefined, at: number) => {
          // HTML reads a NUL as U+FFFD. Code can hold it only in a literal or a comment, so no mask is needed.
          if (found === '\0') return unicodeEscape(found);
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
        },
      )
      // These two escapes mean the same in a string, a template, a comment and a regular expression, where they leave
      // a lookbehind or a range intact. So they also serve where the mask is a guess.
      .replace(/(?<=<\/)s(?=cript)|(?<=<!-)-/gi, unicodeEscape)
  );
}
