/** Stands for a character inside a string, a template or a regular expression. */
export const LITERAL = '\0';
/** Stands for a character inside a comment. It is white space, so that patterns can skip comments with `\s`. */
export const COMMENT = '\v';

const TOKEN =
  /(\s+)|(\/\*[^]*?\*\/|(?:\/\/|<!--).*[^])|((["'])(?:\\[^]|[^\\])*?\4)|\d[\w.]*|(?:[\w$#\\]|[^\s\0-~])+|\.\.\.|<<|\+\+|-->?|[^]/y;
const TEMPLATE_PART = /.(?:\\[^]|[^\\])*?(?:`|\$(?=\{))/y;
const REGEXP = /.(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[\n])+\//y;

/** A slash after such a token divides, unless the token is one of the keywords below. */
const ENDS_OPERAND = /[\w$)\]"]|[^\0-~]|\+\+|--/;
const BEFORE_OPERAND = /^(case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void|await|yield|of)$/;
/** After these, or at the start of a line, only a parser can tell a regular expression from a division. */
const BEFORE_EITHER = /^(\}|\+\+|--|await|yield|of)$/;
/** The `)` of a condition is like the `}` of a block: a statement may follow. */
const BEFORE_CONDITION = /^(if|for|while|with|await)$/;

/**
 * Blanks out the inside of literals and comments, keeping every offset, so that a search finds only code.
 * The second result is the offset from which the mask rests on a guess.
 */
export function maskLiterals(source: string): [mask: string, guessedFrom: number] {
  /** For each open bracket, the token before it. A template that waits for a substitution is a backtick. */
  const opened: string[] = [];
  let mask = '';
  let previous = '';
  let startsLine = false;
  let guessedFrom = Infinity;
  const read = (pattern: RegExp): string[] => {
    pattern.lastIndex = mask.length;
    return pattern.exec(source) ?? [];
  };

  while (mask.length < source.length) {
    const [token, space, comment, string] = read(TOKEN);
    if (space || comment) {
      mask += space ?? `  ${COMMENT.repeat(token.length - 3)} `;
      startsLine ||= !/^.*$/.test(token);
      continue;
    }
    let literal = string;
    const opener = token === ')' || token === '}' ? opened.pop()! : '';
    if (token === '(' || token === '{') opened.push(previous);
    if (token === '`' || opener === '`') [literal] = read(TEMPLATE_PART);
    const endsOperand = ENDS_OPERAND.test(previous);
    if (token === '/' && (BEFORE_OPERAND.test(previous) || !endsOperand)) [literal] = read(REGEXP);
    // At the start of a line, `-->` opens a comment.
    if (token === '/' ? BEFORE_EITHER.test(previous) || (startsLine && endsOperand) : token === '-->') {
      guessedFrom = Math.min(guessedFrom, mask.length);
    }
    startsLine = false;

    if (literal) {
      mask += token[0] + LITERAL.repeat(literal.length - 2) + literal.at(-1);
      previous = literal.at(-1) === '$' ? '`' : '"';
    } else {
      mask += token;
      // A keyword after a dot is only a name.
      previous = previous === '.' ? previous + token : BEFORE_CONDITION.test(opener) ? '}' : token;
    }
  }
  return [mask, guessedFrom];
}
