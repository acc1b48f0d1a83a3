import { COMMENT, LITERAL, maskLiterals } from './mask.ts';

const UNSAFE = /<\/script|<!--|[\u2028\u2029]/i;
/** Pairs of backslashes are matched so that a single one, in the first group, is known to escape what follows. */
const CANDIDATE = /\\\\|(\\?)(<!--|<(?=(\/script(?:[^<>]*>)?))|[/>\u2028\u2029])/gi;

/** The `\uXXXX` escape of one character. */
export function unicodeEscape(char: string): string {
  return '\\u' + char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
}

/** Code that does the same and is safe inside `<script>`: it holds neither `</script` nor `<!--`. */
export function escapeCode(source: string): string {
  if (!UNSAFE.test(source)) return source;
  const [mask, guessedFrom] = maskLiterals(source);
  let tagEnd = 0;

  return (
    source
      .replace(
        CANDIDATE,
        (match, backslash: string, found: string | undefined, tag: string | undefined, at: number) => {
          if (!found || at >= guessedFrom) return match;
          const inLiteral = mask[at] === LITERAL;
          const inText = inLiteral || mask[at] === COMMENT;
          // In code, `<!--` opens a comment, or is three operators where no comment can start.
          if (found === '<!--') return inText ? match : mask[at] === '<' ? '<! --' : ' //';
          // Outside a literal these end a line, and after a backslash they continue one.
          if (found > '~') return inLiteral && !backslash ? unicodeEscape(found) : backslash + '\n';
          if (tag && !inText) return '< ';
          if (tag) tagEnd = at + match.length + tag.length;
          return inText && at < tagEnd && mask[at + match.length - 1] === mask[at] ? unicodeEscape(found) : match;
        },
      )
      // These two escapes mean the same in a string, a template, a comment and a regular expression, where they leave
      // a lookbehind or a range intact. So they also serve where the mask is a guess.
      .replace(/(?<=<\/)s(?=cript)|(?<=<!-)-/gi, unicodeEscape)
  );
}
