import { walkMarkup, type Dialect } from './braces.ts';
import { blank, type Embedded, type Markup, type Range } from './markup.ts';
import { tokensFrom } from './tokens.ts';

const FENCE = '---';
const ELEMENT = /\s*(?=<([a-zA-Z>]|!--))/y;

/** The script between the fences at the top of an Astro component. */
export function frontmatterOf(code: string): Range | undefined {
  const start = /^(?:\s|<!--[^]*?-->)*---/.exec(code)?.[0].length;
  if (start === undefined) return undefined;
  try {
    // A fence inside a string or a comment is no token.
    for (const token of tokensFrom(code, start)) {
      if (token.depth === 0 && code.startsWith(FENCE, token.start)) return { start, end: token.start };
    }
  } catch {
    // TypeScript has a few tokens that JavaScript lacks.
  }
  const end = code.indexOf(`\n${FENCE}`, start);
  return end < 0 ? undefined : { start, end: end + 1 };
}

/** The expressions of an Astro component. They declare names as any script does, in functions. */
export function astroMarkup(code: string): Markup {
  const expressions: Embedded[] = [];
  const frontmatter = frontmatterOf(code);
  walkMarkup(code, frontmatter ? frontmatter.end + FENCE.length : 0, collectInto(code, expressions));
  return { expressions, unread: [] };
}

function collectInto(code: string, expressions: Embedded[]): Dialect {
  return {
    interpolatesQuotes: false,
    readBraces(start) {
      const text = readScript(code, start);
      expressions.push({ start, end: start + text.length, text, scope: { locals: [] } });
      return start + text.length + 1;
    },
  };
}

/** The script from `start` up to the brace that closes it, with arrays in place of its elements. */
function readScript(code: string, start: number, depth = 0, expectsOperand = true): string {
  for (const token of tokensFrom(code, start, depth)) {
    if (token.depth < 0) return code.slice(start, token.start);
    if (expectsOperand && token.text === '<' && elementAt(code, token.start) !== undefined) {
      const head = code.slice(start, token.start) + readElements(code, token.start);
      return head + readScript(code, start + head.length, token.depth, false);
    }
    expectsOperand = token.precedesOperand;
  }
  throw new SyntaxError('A brace is not closed.');
}

/** Elements that stand side by side, as an array of the expressions in them, each at its own offset. */
function readElements(code: string, start: number): string {
  const inner: Embedded[] = [];
  let end = start;
  for (let next: number | undefined = start; next !== undefined; next = elementAt(code, end)) {
    end = walkMarkup(code, next, collectInto(code, inner), true);
  }
  let text = '[';
  for (const expression of inner)
    text += `${blank(code.slice(start + text.length, expression.start))}${expression.text},`;
  return `${text}${blank(code.slice(start + text.length, end - 1))}]`;
}

/** Where an element starts, if only spaces lie between `offset` and one. */
function elementAt(code: string, offset: number): number | undefined {
  ELEMENT.lastIndex = offset;
  return ELEMENT.test(code) ? ELEMENT.lastIndex : undefined;
}
