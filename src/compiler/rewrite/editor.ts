import MagicString from 'magic-string';
import type { Mark } from '../../runtime/compiled/marks.ts';
import type { Marking } from '../page/marking.ts';
import { closest, isShorthand, startsNewCallee, type Call, type Node } from '../source/ast.ts';
import { entryOf } from '../source/memo.ts';
import type { Module } from '../source/module.ts';
import { literal, stringLiteral } from './literal.ts';
import { typedAsCall } from './type-check.ts';

/** Collects the changes to one module. */
export class Editor {
  readonly module: Module;
  readonly output: MagicString;
  /** The local name of each `/internal` export in use. */
  readonly helpers = new Map<string, string>();
  /** Whether the output must still pass a type checker. */
  readonly keepsTypes: boolean;
  readonly #replaced = new Set<Node>();
  readonly #markings = new Map<Node, { style: Marking['style']; marks: Map<string, Mark> }>();

  constructor(module: Module, keepsTypes: boolean) {
    this.keepsTypes = keepsTypes;
    this.module = module;
    this.output = new MagicString(module.code);
  }

  helper(name: string): string {
    return entryOf(this.helpers, name, () => {
      let local = `_$${name}`;
      while (this.module.code.includes(local)) local += '$';
      return local;
    });
  }

  replace(node: Node, text: string): void {
    this.#replaced.add(node);
    this.output.update(node.start, node.end, text);
  }

  replaceWithString(node: Node, text: string): void {
    if (this.keepsTypes && node.type === 'CallExpression')
      return this.replace(node, typedAsCall(this.module, node, stringLiteral(text)));
    // Alone in a statement, a string could be taken for a directive.
    this.replace(node, (node.parent.type === 'ExpressionStatement' ? 'void ' : '') + stringLiteral(text));
  }

  wrapArguments(call: Call, before: string, after: string): void {
    // Between the callee and the list there can only be closing parentheses, types and comments.
    const gap = this.module.code.slice(call.callee.end, call.arguments[0].start);
    const open = gap
      .replace(/\/\*[^]*?\*\/|\/\/.*/g, (comment) => ' '.repeat(comment.length))
      .search(/\([\s(]*(<[^]*)?$/);
    this.output.appendLeft(call.callee.end + open + 1, before).appendRight(call.end - 1, after);
  }

  isGone(node: Node): boolean {
    return this.#replaced.has(node) || closest(node, (parent) => this.#replaced.has(parent)) !== undefined;
  }

  mark({ node, style, mark }: Marking): void {
    entryOf(this.#markings, node, () => ({ style, marks: new Map() })).marks.set(JSON.stringify(mark), mark);
  }

  /** Outer nodes first, so that where two share an end, the inner one's text goes inside. */
  writeMarks(): void {
    const markings = [...this.#markings].sort(([a], [b]) => a.start - b.start || b.end - a.end);
    for (const [node, { style, marks }] of markings) {
      if (this.isGone(node)) continue;
      const call = `${this.helper('mark')}(`;
      const rest = `, ${Array.from(marks.values(), literal).join(', ')})`;
      const key = typeof style === 'object' ? `[${stringLiteral(style.named)}]` : undefined;
      const shorthandKey = node.type === 'Identifier' && isShorthand(node) ? `[${stringLiteral(node.name)}]: ` : '';
      const [before, after] =
        style === 'member'
          ? [`...${call}{ `, ` }${rest}`]
          : key
            ? [`${call}{ ${key}: `, ` }${rest}${key}`]
            : [shorthandKey + call, rest];
      // It must not join a keyword before it, or become what `new` constructs.
      const gap = /\w/.test(this.module.code[node.start - 1] ?? '') ? ' ' : '';
      const [open, close] = startsNewCallee(node) ? '()' : ['', ''];
      this.output.appendRight(node.start, gap + open + before).prependLeft(node.end, after + close);
    }
  }
}
