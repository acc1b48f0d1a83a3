import { walkMarkup } from './braces.ts';
import type { Embedded, Markup, MarkupScope } from './markup.ts';
import { localsIn, tokensFrom, type Token } from './tokens.ts';

/** What a tag starts with, where it is more than an expression. A `/` that starts a comment closes no block. */
const KEYWORD = /\s*(:else\s+if\b|[#:@/][a-z]+|(?:const|let)\b)?/y;

/** The expressions of a Svelte component, each with the names that its blocks declare. */
export function svelteMarkup(code: string): Markup {
  const expressions: Embedded[] = [];
  let scope: MarkupScope = { locals: [] };

  const declare = (pattern: Token[]): void => void scope.locals.push(...localsIn(pattern));
  const enter = (pattern: Token[]): void => void (scope = { locals: localsIn(pattern), parent: scope });
  function add(tokens: Token[]): void {
    if (tokens.length === 0) return;
    const [start, end] = [tokens[0].gapStart, tokens.at(-1)!.end];
    expressions.push({ start, end, text: code.slice(start, end), scope });
  }

  function readTag(keyword: string, tokens: Token[]): void {
    if (keyword === '#each' || keyword === '#await') {
      const [value, pattern] = splitAt(tokens, keyword === '#each' ? /^(as|,)$/ : /^(then|catch)$/);
      add(value);
      // A key, in parentheses, declares nothing.
      enter(splitAt(pattern, /^\($/)[0]);
    } else if (keyword === '#snippet') {
      declare(tokens.slice(0, 1));
      enter(tokens.slice(1));
    } else if (keyword === ':then' || keyword === ':catch') {
      declare(tokens);
    } else if (/^(@?const|let)$/.test(keyword)) {
      for (let rest = tokens, declarator; rest.length > 0;) {
        [declarator, rest] = splitAt(rest, /^,$/);
        const [pattern, value] = splitAt(declarator, /^=$/);
        declare(pattern);
        add(value);
      }
    } else if (keyword.startsWith('/')) {
      scope = scope.parent ?? scope;
    } else {
      add(tokens);
      if (keyword.startsWith('#')) enter([]);
    }
  }

  walkMarkup(code, 0, {
    interpolatesQuotes: true,
    onAttribute(name, start) {
      if (name.startsWith('let:')) scope.locals.push({ name: name.slice(4), start, end: start + name.length });
    },
    readBraces(start, attribute) {
      KEYWORD.lastIndex = start;
      const keyword = KEYWORD.exec(code)![1] ?? '';
      const tokens: Token[] = [];
      for (const token of tokensFrom(code, KEYWORD.lastIndex)) {
        if (token.depth >= 0) {
          tokens.push(token);
          continue;
        }
        if (attribute?.startsWith('let:')) declare(tokens);
        else readTag(keyword, tokens);
        return token.end;
      }
      throw new SyntaxError('A brace is not closed.');
    },
  });
  return { expressions, unread: [] };
}

/** The tokens before and after the first `separator` outside any brackets that is no property's name. */
function splitAt(tokens: Token[], separator: RegExp): [Token[], Token[]] {
  const index = tokens.findIndex(
    ({ text, depth }, at) => depth === 0 && separator.test(text) && !tokens[at - 1]?.text.endsWith('.'),
  );
  return index < 0 ? [tokens, []] : [tokens.slice(0, index), tokens.slice(index + 1)];
}
