import { tokenizer, tokTypes } from 'acorn';
import type { Local, Range } from './markup.ts';

export interface Token extends Range {
  text: string;
  /** Where the spaces and comments before it start. */
  gapStart: number;
  isName: boolean;
  /** Whether an operand comes next, so that a `<` cannot be a comparison. */
  precedesOperand: boolean;
  /** How many brackets are open around it. A closing bracket that was opened before the first token has -1. */
  depth: number;
}

const OPENING = new Set([tokTypes.parenL, tokTypes.bracketL, tokTypes.braceL, tokTypes.dollarBraceL]);
const CLOSING = new Set([tokTypes.parenR, tokTypes.bracketR, tokTypes.braceR]);

/** Reads script lazily, as what follows it is not script. Throws a SyntaxError at text that is no token. */
export function* tokensFrom(code: string, offset: number, depth = 0): Generator<Token> {
  let gapStart = offset;
  for (const { type, start, end } of tokenizer(code.slice(offset), { ecmaVersion: 'latest', sourceType: 'module' })) {
    if (CLOSING.has(type)) depth--;
    yield {
      start: offset + start,
      end: offset + end,
      text: code.slice(offset + start, offset + end),
      gapStart,
      isName: type === tokTypes.name,
      precedesOperand: (type as { beforeExpr?: boolean }).beforeExpr === true,
      depth,
    };
    gapStart = offset + end;
    if (OPENING.has(type)) depth++;
  }
}

/** The names in a pattern. Keys, types and defaults count too, which at worst hides a constant. */
export function localsIn(pattern: Iterable<Token>): Local[] {
  return [...pattern].filter(({ isName }) => isName).map(({ text, start, end }) => ({ name: text, start, end }));
}
