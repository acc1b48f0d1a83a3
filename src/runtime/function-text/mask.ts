/** Stands for a character inside a string, a template or a regular expression. */
export const LITERAL = '\0';
/** Stands for a character inside a comment. It is white space, so that patterns can skip comments with `\s`. */
export const COMMENT = '\v';

const TOKEN =
  /(\s+)|(\/\*[^]*?\*\/|\/\/.*|<!--.*(?=[^]))|("(?:\\\r?[^]|[^"\\])*"|'(?:\\\r?[^]|[^'\\])*')|\d[\w.]*|(?:[\w$#\\]|[^\s\0-~])+|\.\.\.|<<|\+\+|-->?|[^]/y;
const TEMPLATE_PART = /[^](?:\\[^]|[^\\])*?(?:`|\$(?=\{))/y;
const REGEXP = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//y;

const ENDS_OPERAND = /[\w$)\]"'`\x80-\uffff]$|^\d|^\/./;
const BEFORE_OPERAND = /^(?:case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void)$/;
/** After these, only a parser can tell a regular expression from a division. */
const BEFORE_EITHER = /^(?:\}|\+\+|--|await|yield|of|break|continue|debugger)$/;
const BEFORE_CONDITION = /^(?:if|for|while|with)$/;

/**
 * Blanks out the inside of literals and comments, keeping every offset, so that a search finds only code.
 * The second result is the offset from which the mask rests on a guess.
 */
export function maskLiterals(source: string): [mask: string, guessedFrom: number] {
  /** For each open bracket, the token before it. */
  const opened: string[] = [];
  let mask = '';
  let previous = '';
  let guessedFrom = Infinity;
  const read = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = mask.length;
    return pattern.exec(source);
  };

  for (let match; (match = read(TOKEN));) {
    let token = match[0];
    if (match[1]) {
      mask += token;
    } else if (match[2]) {
      const closer = token[1] === '*' ? '  ' : '';
      mask += '  ' + COMMENT.repeat(token.length - 2 - closer.length) + closer;
    } else {
      let literal: string | undefined = match[3];
      const opener = token === ')' || token === '}' ? opened.pop() : '';
      if (token === '(' || token === '{') opened.push(previous);
      if (token === '`' || opener === '${') literal = read(TEMPLATE_PART)?.[0];
      if (token === '/') {
        const unclear = BEFORE_EITHER.test(previous);
        if (BEFORE_OPERAND.test(previous) || (unclear ? !/[+-]/.test(previous) : !ENDS_OPERAND.test(previous))) {
          literal = read(REGEXP)?.[0];
        }
        if (unclear && read(REGEXP)) guessedFrom = Math.min(guessedFrom, mask.length);
      }
      // At the start of a line in a script, `-->` opens a comment.
      if (token === '-->') guessedFrom = Math.min(guessedFrom, mask.length);
      if (literal) token = literal[0] + LITERAL.repeat(literal.length - 2) + literal.at(-1);
      mask += token;

      if (literal?.endsWith('$')) previous = '${';
      // A statement follows the `)` of a condition.
      else if (token === ')' && BEFORE_CONDITION.test(opener!)) previous = ';';
      // A keyword after a dot is a property name.
      else if (previous === '.') previous = token === '(' || token === '[' ? token : '_';
      else if (previous !== 'for' || token !== 'await') previous = token;
    }
  }
  return [mask, guessedFrom];
}
