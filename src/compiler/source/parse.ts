import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser, type Comment, type Program } from 'acorn';

export interface Parsed {
  program: Program;
  comments: Comment[];
}

let typeScript: typeof Parser | undefined;
let typeScriptWithJsx: typeof Parser | undefined;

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
  return { program, comments };
}

/** Parses a module; `language` is a file extension without its dot. Throws acorn's SyntaxError. */
export function parse(code: string, language: string): Parsed {
  if (/^[cm]?ts$/.test(language)) return parseWith((typeScript ??= Parser.extend(tsPlugin())), code);
  if (language !== 'tsx') {
    // TypeScript reads `a < b > (c)` differently, so its parser is only the fallback for JSX and decorators.
    try {
      return parseWith(Parser, code);
    } catch (error) {
      if (!/[<@]/.test(code)) throw error;
    }
  }
  return parseWith((typeScriptWithJsx ??= Parser.extend(tsPlugin({ jsx: true }))), code);
}
