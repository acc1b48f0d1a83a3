// Parses JavaScript with acorn, and TypeScript and JSX with Oxc.
import type { Comment, Options, Program } from 'acorn';
import { Acorn } from './acorn.ts';
import { oxc } from './oxc.ts';
import { skim } from './skim.ts';

export interface Parsed {
  program: Program;
  comments: Comment[];
  /** Whether the tree can hold anything but ESTree. */
  isExtended: boolean;
  /** Of a skimmed tree: whether it has turned out to be wrong. */
  isMisread?: () => boolean;
}

const ACORN_OPTIONS: Options = { ecmaVersion: 'latest', sourceType: 'module', allowReturnOutsideFunction: true };

export function isTypeScript(language: string): boolean {
  return /^([cm]?ts|tsx)$/.test(language);
}

/**
 * Parses a module; `language` is a file extension without its dot. Throws a SyntaxError whose `pos` is an offset.
 * With `maySkim`, plain JavaScript is only skimmed, and the caller must check `isMisread` afterwards.
 */
export function parse(code: string, language: string, maySkim = false): Parsed {
  if (isTypeScript(language)) return parseWithOxc(code, language === 'tsx' ? 'tsx' : 'ts', false);
  try {
    return language === 'jsx' ? parseWithOxc(code, 'jsx') : parseJavaScript(code, maySkim);
  } catch (error) {
    // A project may have its bundler strip types from such a file. TypeScript comes last: it misreads `a < b > (c)`.
    try {
      return parseWithOxc(code, 'tsx');
    } catch {
      throw error;
    }
  }
}

/** acorn is the faster in a cold build. Oxc knows JSX, decorators and other proposals. */
function parseJavaScript(code: string, maySkim: boolean): Parsed {
  try {
    if (maySkim) return { isExtended: false, ...skim(code, ACORN_OPTIONS) };
    const comments: Comment[] = [];
    const program = Acorn.parse(code, { onComment: comments, ...ACORN_OPTIONS });
    return { program, comments, isExtended: false };
  } catch {
    return parseWithOxc(code, 'jsx');
  }
}

/** `showSemanticErrors` makes it as strict as acorn. In TypeScript such errors are the type checker's to report. */
function parseWithOxc(code: string, lang: 'jsx' | 'ts' | 'tsx', showSemanticErrors = true): Parsed {
  const result = oxc().parseSync(`module.${lang}`, code, {
    sourceType: 'module',
    preserveParens: false,
    showSemanticErrors,
  });
  // Some frameworks run a module's body as a function.
  const error = result.errors.find(({ message }) => !message.includes("'return' statement"));
  if (error) throw Object.assign(new SyntaxError(error.message), { pos: error.labels[0]?.start });
  return { program: result.program as unknown as Program, comments: result.comments, isExtended: true };
}
