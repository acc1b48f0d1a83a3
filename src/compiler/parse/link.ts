// Sets each node's `parent`. A function's body can wait for that until it is read.
import type { Statement } from 'acorn';
import { forEachChild, isFunction, type Node } from './ast.ts';

/** Gives each node below `node` its parent. */
export function link(node: Node): void {
  if (node instanceof LazyBlock) return;
  forEachChild(node, adopt);
  // The scope analyser tells a function's parameters from its body by these, and reads no other ranges.
  if (node.type === 'Identifier' || node.type.startsWith('JSXId')) node.range = [node.start, node.end];
  else if (isFunction(node)) node.body.range = [node.body.start, node.body.end];
}

function adopt(child: Node, parent: Node): void {
  child.parent = parent;
  link(child);
}

/** A function's body, whose statements are fetched and linked when they are first read. */
export class LazyBlock {
  readonly type = 'BlockStatement';
  readonly start: number;
  readonly end: number;
  declare parent: Node;
  readonly #fetch: () => Statement[];
  #statements: Statement[] | undefined;

  constructor(start: number, end: number, fetch: () => Statement[]) {
    this.start = start;
    this.end = end;
    this.#fetch = fetch;
  }

  get body(): Statement[] {
    if (this.#statements) return this.#statements;
    const statements = this.#fetch();
    for (const statement of statements) adopt(statement, this);
    return (this.#statements = statements);
  }
}

// A node's children are found with `for...in`.
Object.defineProperty(LazyBlock.prototype, 'body', { enumerable: true });
