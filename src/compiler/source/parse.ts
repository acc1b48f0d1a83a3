import { createRequire } from 'node:module';
import type * as TypeScript from '@sveltejs/acorn-typescript';
import { Parser, type Comment, type Program } from 'acorn';

export interface Parsed {
  program: Program;
  comments: Comment[];
  /** Whether the tree can hold anything but ESTree. */
  isExtended: boolean;
}

let typeScript: typeof Parser | undefined;
let typeScriptWithJsx: typeof Parser | undefined;

/** Loaded on first use, which a JavaScript project may never come to. */
function withTypeScript(jsx: boolean): typeof Parser {
  const { tsPlugin } = createRequire(import.meta.url)('@sveltejs/acorn-typescript') as typeof TypeScript;
  return Parser.extend(tsPlugin({ jsx }));
}

function parseWith(parser: typeof Parser, code: string): Parsed {
  const comments: Comment[] = [];
  const program = parser.parse(code, {
    ecmaVersion: 'latest',
    sourceType: 'module',
    allowReturnOutsideFunction: true,
    // The scope analyser reads `range`, and the TypeScript plugin insists on `loc`.
    ranges: true,
    locations: parser !== Parser,
    onComment: comments,
  });
  return { program, comments, isExtended: parser !== Parser };
}

/** Parses a module; `language` is a file extension without its dot. Throws acorn's SyntaxError. */
export function parse(code: string, language: string): Parsed {
  if (/^[cm]?ts$/.test(language)) return parseWith((typeScript ??= withTypeScript(false)), code);
  if (language !== 'tsx') {
    // TypeScript reads `a < b > (c)` differently, so its parser is only the fallback for JSX and decorators.
    try {
      return parseWith(Parser, code);
    } catch (error) {
      if (!/[<@]/.test(code)) throw error;
    }
  }
  return parseWith((typeScriptWithJsx ??= withTypeScript(true)), code);
}
