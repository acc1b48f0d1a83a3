// acorn's parser, with types for the internals that the skimmer overrides.
import { Parser, type Options, type TokenType } from 'acorn';
import type { FunctionNode } from './ast.ts';

/** What acorn has for its plugins, and leaves out of its types. */
interface Internals extends Parser {
  type: TokenType;
  start: number;
  pos: number;
  scopeStack: unknown[];
  next(): void;
  unexpected(): never;
  readToken_lt_gt(code: number): void;
  exitScope(): void;
  parseFunctionBody(fn: FunctionNode, isArrow: boolean, isMethod: boolean, isInFor: boolean): void;
}

const Base = Parser as unknown as (new (options: Options, input: string, start?: number) => Internals) &
  Pick<typeof Parser, 'parse' | 'parseExpressionAt'>;

export class Acorn extends Base {
  constructor(options: Options, input: string, start?: number) {
    super(options, input, start);
    // The options are read at every token. V8 keeps acorn's object as a slow dictionary, and a copy as a fast one.
    this.options = { ...this.options };
  }
}
