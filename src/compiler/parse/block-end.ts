// Finds the end of a block of JavaScript without parsing it. It gives up wherever only a parser could be sure.
import type { Comment } from 'acorn';
import { COMMENT, OPERATOR_OR_REGEXP, STRING, TEMPLATE_TEXT } from './tokens.ts';

/** Passes over plain code, and takes the next token that may be, or hide, a brace. It fails at a doubtful `/` or `<`. */
const NEXT = new RegExp(`[^{}'"\`/<]*(?:([{}\`])|(${COMMENT})|${STRING}|${OPERATOR_OR_REGEXP})`, 'y');

/** The offset after the `}` that closes the `{` at `start`, and the comments between the two. */
export function findBlockEnd(code: string, start: number): { end: number; comments: Comment[] } | undefined {
  const comments: Comment[] = [];
  /** For each open brace, whether it is that of a substitution. */
  const open: boolean[] = [];
  let end = start;
  do {
    NEXT.lastIndex = end;
    const token = NEXT.exec(code);
    if (!token) return undefined;
    end = NEXT.lastIndex;
    const { 1: delimiter, 2: comment } = token;
    const endsSubstitution = delimiter === '}' && open.pop();
    if (comment) comments.push(commentOf(comment, end));
    else if (delimiter === '{') open.push(false);
    else if (delimiter === '`' || endsSubstitution) {
      TEMPLATE_TEXT.lastIndex = end;
      if (!TEMPLATE_TEXT.test(code)) return undefined;
      end = TEMPLATE_TEXT.lastIndex;
      if (code[end - 1] === '{') open.push(true);
    }
  } while (open.length > 0);
  return { end, comments };
}

function commentOf(text: string, end: number): Comment {
  const start = end - text.length;
  return text.startsWith('//')
    ? { type: 'Line', value: text.slice(2), start, end }
    : { type: 'Block', value: text.slice(2, -2), start, end };
}
