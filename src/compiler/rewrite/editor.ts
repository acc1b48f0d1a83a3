// Collects a module's edits, and writes the marks that tie live functions to their text.
import MagicString from 'magic-string';
import type { Marking } from '../page/1-entries/marking.ts';
import type { CallSite } from '../sites/find.ts';
import {
  closest,
  contains,
  isCallable,
  isShorthand,
  startsNewCallee,
  type Call,
  type Node,
  type NodeOf,
} from '../parse/ast.ts';
import { entryOf } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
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
  /** For a handler whose name is drawn ahead of it: the variable that holds the name. */
  readonly reservedNames = new Map<CallSite, string>();
  readonly #replaced = new Set<Node>();
  /** Marked nodes in a function that holds no site of theirs. The program may send that function's text elsewhere. */
  readonly #mayTravel = new Set<Node>();
  readonly #markings = new Map<Node, Map<Marking['helper'], { style: Marking['style']; data: Set<string> }>>();

  constructor(module: Module, keepsTypes: boolean) {
    this.keepsTypes = keepsTypes;
    this.module = module;
    this.output = new MagicString(module.code);
  }

  helper(name: string): string {
    return entryOf(this.helpers, name, () => this.freeName(name));
  }

  freeName(name: string): string {
    let local = `_$${name}`;
    while (this.module.code.includes(local)) local += '$';
    return local;
  }

  replace(node: Node, text: string): void {
    this.#replaced.add(node);
    this.output.update(node.start, node.end, text);
  }

  /** `kept` are expressions that stay in use beside the text. */
  replaceWithString(node: Node, text: string, kept: string[] = []): void {
    const isTyped = this.keepsTypes && node.type === 'CallExpression';
    const string = isTyped ? typedAsCall(this.module, node, stringLiteral(text)) : stringLiteral(text);
    if (kept.length > 0) {
      // A parenthesis that starts a statement may join the line before.
      const startsStatement = closest(node, ({ type }) => type === 'ExpressionStatement')?.start === node.start;
      return this.replace(node, `${startsStatement ? 'void 0, ' : ''}(void (() => [${kept.join(', ')}]), ${string})`);
    }
    // Alone in a statement, a string could be taken for a directive.
    this.replace(node, (node.parent.type === 'ExpressionStatement' ? 'void ' : '') + string);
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

  /** `site` is the call that needs the mark, where `node` may lie outside it. */
  mark({ node, style, helper, data }: Marking, site?: Node): void {
    const holder = closest(node, isCallable);
    if (site && holder && !contains(holder, site)) this.#mayTravel.add(node);
    const byHelper = entryOf(this.#markings, node, () => new Map());
    entryOf(byHelper, helper, () => ({ style, data: new Set() })).data.add(literal(data));
  }

  /** Outer nodes first, so that where two share an end, the inner one's text goes inside. */
  writeMarks(): void {
    const markings = [...this.#markings]
      .sort(([a], [b]) => a.start - b.start || b.end - a.end)
      // Of one node, what was marked last reads the earlier marks.
      .flatMap(([node, byHelper]) =>
        [...byHelper].reverse().map(([helper, marks], depth) => ({ node, helper, depth, ...marks })),
      );
    for (const { node, helper, depth, style, data } of markings) {
      if (this.isGone(node)) continue;
      const [call, rest] = this.#callOf(helper, [...data].join(', '), this.#mayTravel.has(node));
      if (style === 'declaration') {
        this.#markDeclared(node as NodeOf<'FunctionDeclaration'>, `void ${call}`, `${rest};`);
        continue;
      }
      const key = typeof style === 'object' ? `[${stringLiteral(style.named)}]` : undefined;
      const shorthandKey =
        depth === 0 && node.type === 'Identifier' && isShorthand(node) ? `[${stringLiteral(node.name)}]: ` : '';
      const [open, close] = startsNewCallee(node) ? '()' : ['', ''];
      const [before, after] =
        style === 'member'
          ? [`...${call}{ `, ` }${rest}`]
          : key
            ? [`${call}{ ${key}: `, ` }${rest}${key}`]
            : [shorthandKey + call, rest];
      // It must not join a keyword before it, or become what `new` constructs.
      const gap = /\w/.test(this.module.code[node.start - 1] ?? '') ? ' ' : '';
      this.output.appendRight(node.start, gap + open + before).prependLeft(node.end, after + close);
    }
  }

  #markDeclared({ id, parent }: NodeOf<'FunctionDeclaration'>, before: string, after: string): void {
    const block = parent.type.startsWith('Export') ? parent.parent : parent;
    if (
      (block.type !== 'Program' && block.type !== 'BlockStatement') ||
      (block.type === 'Program' && this.module.blocks)
    )
      return;
    const first = block.body.find((node) => !('directive' in node && node.directive) && node.end > node.start)!;
    this.output.appendLeft(first.start, `;${before}${id!.name}${after}`);
  }

  /** What goes before and after a marked value. Code that may travel must also run where there is no helper. */
  #callOf(helper: Marking['helper'], data: string, mayTravel: boolean): [before: string, after: string] {
    const name = this.helper(helper);
    if (!mayTravel || !helper.startsWith('mark')) return [`${name}(`, `, ${data})`];
    const value = this.freeName('value');
    return [`((${value}) => { try { ${name}(${value}, ${data}) } catch {} return ${value} })(`, ')'];
  }
}
