// Patterns for the tokens that can hide code: comments, strings, templates and regular expressions.
// Each matches only where its reading is certain without a parser, in JavaScript, TypeScript and JSX.

const quoted = (quote: string): string => String.raw`${quote}[^${quote}\\\n]*(?:\\[^][^${quote}\\\n]*)*${quote}`;

export const STRING = `${quoted("'")}|${quoted('"')}`;

/** A comment can match in only one way, so a pattern that repeats this cannot backtrack for long. */
export const COMMENT = String.raw`//.*(?!.)|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/`;

/** What may stand between two tokens. */
export const GAP = String.raw`(?:\s|${COMMENT})*`;

/** The keywords that an expression can follow. */
export const BEFORE_EXPRESSION =
  'await|case|default|delete|do|else|extends|in|instanceof|new|of|return|throw|typeof|void|yield';

/** The end of an operand, on the same line. A `)` is none, as in `if (a) /b/.test(c)`. */
const OPERAND_END = String.raw`(?:[\w$](?<!\b(?:${BEFORE_EXPRESSION}))|\]) *`;

/** A slash after an operand, or with no other slash on its line. */
const DIVISION = String.raw`/(?![/*>])(?:(?<=${OPERAND_END}/)|(?!.*?/))`;

/** A slash after an operator opens a regular expression. A `!` may be TypeScript's, as in `a! / b`. */
const REGEXP = String.raw`/(?<=(?:[(,=:[&|?{;] *!*|=>) */)(?![/*>])(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+/`;

/** A shift, or a `<` after an operand or before something that cannot be the rest of a JSX tag. */
const LESS_THAN = String.raw`<(?![/!])(?:<|(?<=${OPERAND_END}<)|(?=\s*(?:[=\d(-]|[\w$.]+\s*[;,()[\]&|?+*])))`;

/** A token that starts with `/` or `<` and is no comment. */
export const OPERATOR_OR_REGEXP = `${DIVISION}|${REGEXP}|${LESS_THAN}`;

/** A template's text, up to its end or its next substitution. */
export const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;
