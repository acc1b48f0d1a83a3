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
    // They are read at every token. As acorn builds them V8 makes them a hash table, and a copy is none.
    this.options = { ...this.options };
  }
}
