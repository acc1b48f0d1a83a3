// Parses a module but skips the bodies of its top-level functions until they are read. Most concern no site.
import { tokTypes, type Comment, type Options, type Program, type Statement } from 'acorn';
import { Acorn } from './acorn.ts';
import type { FunctionNode, NodeOf } from './ast.ts';
import { findBlockEnd } from './block-end.ts';
import { LazyBlock } from './link.ts';

export interface Skimmed {
  program: Program;
  comments: Comment[];
  /** Whether a skipped body has failed to parse. It then reads as empty, so any result from this tree must be dropped. */
  isMisread: () => boolean;
}

/** The module's scope, and the function's own. */
const TOP_LEVEL_DEPTH = 2;

/** Refuses `f<T>(x)`. It parses as two comparisons, and only a skipped body might show that the file has types. */
class Unambiguous extends Acorn {
  override readToken_lt_gt(code: number): void {
    super.readToken_lt_gt(code);
    if (/^>[(`]/.test(this.input.slice(this.pos - 1, this.pos + 1))) this.unexpected();
  }
}

class Skimmer extends Unambiguous {
  readonly comments: Comment[];
  isMisread = false;
  readonly #bodyOptions: Options;

  constructor(code: string, options: Options) {
    const comments: Comment[] = [];
    super({ onComment: comments, ...options }, code);
    this.comments = comments;
    this.#bodyOptions = options;
  }

  override parseFunctionBody(fn: FunctionNode, isArrow: boolean, isMethod: boolean, isInFor: boolean): void {
    const maySkip = !isMethod && this.type === tokTypes.braceL && this.scopeStack.length === TOP_LEVEL_DEPTH;
    const block = maySkip && findBlockEnd(this.input, this.start);
    if (!block) return super.parseFunctionBody(fn, isArrow, isMethod, isInFor);
    fn.body = new LazyBlock(this.start, block.end, () => this.#statementsOf(fn));
    fn.expression = false;
    for (const comment of block.comments) this.comments.push(comment);
    // Reads the closing brace as the token after the opening one, and steps over it.
    this.pos = block.end - 1;
    this.next();
    this.next();
    this.exitScope();
  }

  #statementsOf({ start, end }: FunctionNode): Statement[] {
    try {
      // From the function's start, which says what `await` and `yield` mean.
      const fn = Unambiguous.parseExpressionAt(this.input.slice(0, end), start, this.#bodyOptions) as FunctionNode;
      return (fn.body as NodeOf<'BlockStatement'>).body;
    } catch {
      this.isMisread = true;
      return [];
    }
  }
}

/** The tree that acorn gives, but a syntax error inside a top-level function is not thrown. */
export function skim(code: string, options: Options): Skimmed {
  const skimmer = new Skimmer(code, options);
  return { program: skimmer.parse(), comments: skimmer.comments, isMisread: () => skimmer.isMisread };
}
