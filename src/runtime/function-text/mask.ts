/** Stands for a character inside a string, a template or a regular expression. */
export const LITERAL = '\0';
/** Stands for a character inside a comment. It is white space, so that patterns can skip comments with `\s`. */
export const COMMENT = '\v';

/** White space, a comment, a string, or any other token that bears on what a slash means. */
const TOKEN =
  /(\s+)|(\/\*[^]*?\*\/|(?:\/\/|<!--).*[^])|((["'])(\\[^]|[^\\])*?\4)|\d[\w.]*|([\w$#\\]|[^\s\0-~])+|\.\.\.|<<|\+\+|--|[^]/y;

/**
 * Blanks out the inside of literals and comments, keeping every offset, so that a search finds only code.
 * The second result is the offset from which the mask rests on a guess.
 */
export function maskLiterals(source: string): [mask: string, guessedFrom: number] {
  /** For each open bracket, the token before it. A template that waits for a substitution is a backtick. */
  const opened: string[] = [];
  let mask = '';
  let previous = '';
  let guessedFrom = Infinity;
  const read = (pattern: RegExp): string[] => {
    pattern.lastIndex = mask.length;
    return pattern.exec(source) ?? [];
  };

  while (mask.length < source.length) {
    const [token, space, comment, string] = read(TOKEN);
    if (space || comment) {
      mask += space ?? `  ${COMMENT.repeat(token.length - 3)} `;
      continue;
    }
    let literal = string;
    const opener = token === ')' || token === '}' ? opened.pop()! : '';
    if (token === '(' || token === '{') opened.push(previous);
    if (token === '`' || opener === '`') [literal] = read(/.(\\[^]|[^\\])*?(`|\$(?=\{))/y);

    // A slash after an operand divides; any other starts a regular expression.
    const startsRegExp =
      token === '/' &&
      (!/[\w$)\]"]|[^\0-~]|\+\+|--/.test(previous) ||
        /^(case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void|await|yield|of)$/.test(previous));
    if (startsRegExp) [literal] = read(/.(\\.|\[(\\.|[^\]\\])*\]|[^/\\[\n])+\//y);
    // In a few places only a parser can tell which. One is the start of a line, where `-->` may also open a comment.
    if ((token === '/' && /^(\}|\+\+|--|await|yield|of)$/.test(previous)) || read(/(?<=\n\s*)(\/|-->)/y).length) {
      guessedFrom = Math.min(guessedFrom, mask.length);
    }

    if (literal) {
      mask += token[0] + LITERAL.repeat(literal.length - 2) + literal.at(-1);
      previous = literal.at(-1) === '$' ? '`' : '"';
    } else {
      mask += token;
      // A keyword after a dot is only a name, and the `)` of a condition is like the `}` of a block.
      previous = previous === '.' ? previous + token : /^(if|for|while|with|await)$/.test(opener) ? '}' : token;
    }
  }
  return [mask, guessedFrom];
}
