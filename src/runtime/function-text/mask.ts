// Tells code from literals and comments, without a parser.

/** Stands for a character inside a string, a template or a regular expression. */
export const LITERAL = '\0';
/** Stands for a character inside a comment. It is white space, so that patterns can skip comments with `\s`. */
export const COMMENT = '\v';

// What counts as the last token after a literal, before the `{` of a substitution, and after a condition's `)`.
const AFTER_LITERAL = '"';
const IN_TEMPLATE = '`';
const BEFORE_STATEMENT = '}';

/**
 * Whether a slash after this token divides, as it does after a name or number, a closing bracket, a literal, `++` and
 * `--`, but not after a keyword. Any other slash starts a regular expression.
 */
function endsOperand(token: string): boolean {
  return (
    /[\w$)\]"]|[^\0-~]|\+\+|--/.test(token) &&
    !/^(case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void|await|yield|of)$/.test(token)
  );
}

/**
 * Blanks out the inside of literals and comments, keeping every offset, so that a search finds only code.
 * The second result is the offset from which the mask rests on a guess.
 */
export function maskLiterals(source: string): [mask: string, guessedFrom: number] {
  // As letters, escapes neither end a literal nor break up a name. So no pattern below repeats a group for each
  // character, which on a long literal overflows the engine's stack.
  const unescaped = source.replace(/\\(u\{\w+\}|[^])/g, (escape) => '_'.repeat(escape.length));
  /** For each open bracket, the token before it. */
  const beforeBrackets: string[] = [];
  let mask = '';
  let lastToken = '';
  let guessedFrom = Infinity;

  /** What `pattern` matches where the mask ends. */
  function peek(pattern: RegExp, text = unescaped): string {
    pattern.lastIndex = mask.length;
    return pattern.exec(text)?.[0] ?? '';
  }

  while (mask.length < source.length) {
    // In a comment, a backslash is no escape. One that runs to the end of its line takes the line break along.
    const comment = peek(/\/\*[^]*?\*\/|(\/\/|<!--).*[^]/y, source);
    // Its first two characters and its last become plain spaces: they are not its text.
    const gap = comment ? `  ${COMMENT.repeat(comment.length - 3)} ` : peek(/\s+/y);
    mask += gap;
    if (gap) continue;

    // A number, a name, or as much of an operator as bears on what a slash means.
    const token = peek(/\d[\w.]*|([\w$#]+|[^\s\0-~])+|\.\.\.|<<|\+\+|--|[^]/y);
    const beforeBracket = token === ')' || token === '}' ? beforeBrackets.pop()! : '';
    if (token === '(' || token === '{') beforeBrackets.push(lastToken);

    // Only a parser can tell what a slash means after these tokens,
    const followsAmbiguous = token === '/' && /^(\}|\+\+|--|await|yield|of)$/.test(lastToken);
    // or what a slash or `-->` means at the start of a line.
    if (followsAmbiguous || peek(/(?<=\n\s*)(\/|-->)/y)) guessedFrom = Math.min(guessedFrom, mask.length);

    // Each pattern starts at the token, and runs to the literal's last character.
    let literal: string;
    // A template's text ends at a backtick, or at the `$` of its next substitution.
    if (token === '`' || beforeBracket === IN_TEMPLATE) literal = peek(/.[^]*?(`|\$(?=\{))/y);
    // A regular expression ends at a slash outside square brackets.
    else if (token === '/' && !endsOperand(lastToken)) literal = peek(/.[^/[\n]*(\[[^\]]*\][^/[\n]*)*\//y);
    else literal = peek(/(["'])[^]*?\1/y);

    if (literal) {
      mask += token + LITERAL.repeat(literal.length - 2) + literal.at(-1);
      lastToken = literal.at(-1) === '$' ? IN_TEMPLATE : AFTER_LITERAL;
    } else {
      mask += token;
      // A keyword after a dot is only a name, so it keeps the dot.
      if (lastToken === '.') lastToken += token;
      // `await` is that of `for await (…)`.
      else lastToken = /^(if|for|while|with|await)$/.test(beforeBracket) ? BEFORE_STATEMENT : token;
    }
  }
  return [mask, guessedFrom];
}
