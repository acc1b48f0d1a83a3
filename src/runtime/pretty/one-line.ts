// Puts a function's text on one line.
import { maskLiterals } from '../function-text/mask.ts';

/** These lead to the condition or the block of a statement, and no semicolon can be due after either. */
const BEFORE_CONDITION = /(?<![\w$#]|\.\s*)(?:if|for|for\s+await|while|switch|catch)\s*$/;
const BEFORE_BLOCK = /(?<![\w$#]|\.\s*)(?:else|try|catch|finally|do)\s*$/;
/** After or before these, a statement cannot end, or has ended without the help of the line break. */
const OPEN_ENDED = /[{([,;:?=|&]$|=>$/;
const CARRIES_ON = /^(?:[})\],;:?|&]|\.\D)/;
const LOOK_BEHIND = 24;

/** Function text without the line breaks that only lay it out. Those that end a statement or a comment stay. */
export function joinLines(source: string): string {
  const [mask, guessedFrom] = maskLiterals(source);
  /** For each open bracket, whether it belongs to `if`, `try` or the like. */
  const opened: boolean[] = [];
  let closedControl = false;
  let last = 0;
  let joined = '';
  let copied = 0;

  for (const { 0: token, index } of mask.matchAll(/\s+|[^]/g)) {
    if (index >= guessedFrom) break;
    if (!/\s/.test(token)) {
      if (token === '(' || token === '{') {
        const before = mask.slice(Math.max(0, index - LOOK_BEHIND), index);
        opened.push(
          token === '('
            ? BEFORE_CONDITION.test(before)
            : (mask[last] === ')' && closedControl) || BEFORE_BLOCK.test(before),
        );
      }
      closedControl = (token === ')' || token === '}') && opened.pop() === true;
      last = index;
      continue;
    }
    const end = index + token.length;
    const space = source.slice(index, end);
    // The mask shows a comment as white space; the source does not.
    if (!/[\r\n]/.test(space) || space !== token) continue;
    if (closedControl || OPEN_ENDED.test(mask.slice(last - 1, last + 1)) || CARRIES_ON.test(mask.slice(end, end + 2))) {
      // Without a space, a dot on the line after a number would become part of it.
      joined +=
        source.slice(copied, index) +
        (space.replace(/[\r\n]/g, '') || (/\d/.test(mask[last]) && mask[end] === '.' ? ' ' : ''));
      copied = end;
    }
  }
  return joined + source.slice(copied);
}
