// Reads a Svelte component with `svelte/compiler`.
import type { VariableDeclaration } from 'acorn';
import type { Node } from '../ast.ts';
import { blank, langIn, languageOf, localsAt, namesIn } from './markup.ts';
import type { Component, Framework, Local, Markup, MarkupScope, Range } from './markup.ts';
import { fromLegacyTree, type LegacyRoot } from './svelte-legacy.ts';

export interface Fragment {
  nodes: TemplateNode[];
}

/** Any element, block, tag, attribute or directive, with the members that one kind or another has. */
export interface TemplateNode extends Range, Partial<Record<(typeof BRANCHES)[number], Fragment | null>> {
  type: string;
  name?: string;
  attributes?: TemplateNode[];
  expression?: Node | null;
  test?: Node;
  tag?: Node;
  key?: Node;
  context?: Node | null;
  index?: string;
  parameters?: Node[];
  declaration?: VariableDeclaration;
  error?: Node | null;
  /** An attribute's parts, or the pattern after `then`. */
  value?: true | TemplateNode | TemplateNode[] | Node | null;
}

interface Script extends Range {
  content: Range;
}

export interface Root {
  fragment: Fragment;
  instance?: Script | null;
  module?: Script | null;
  comments?: Range[];
}

interface Compiler {
  parse(code: string, options: { modern: true }): Root | LegacyRoot;
}

const BRANCHES = ['fragment', 'consequent', 'alternate', 'body', 'fallback', 'pending', 'then', 'catch'] as const;
const ATTRIBUTES = String.raw`(?:"[^"]*"|'[^']*'|[^"'>])*`;
/** What a preprocessor may have yet to translate: Sass or the like, and before Svelte 5, TypeScript. */
const FOREIGN = new RegExp(
  String.raw`<!--[^]*?-->|(<(style|script(?=\s[^>]*\b(?:lang\s*=|typescript)))\b${ATTRIBUTES}>)([^]*?)(?=</\2\s*>)`,
  'g',
);

export const svelte: Framework = {
  requirement: 'svelte 3',
  load(require) {
    const compiler = require('svelte/compiler') as Compiler;
    return (code) => read(compiler, code);
  },
};

function parse(compiler: Compiler, code: string): Root {
  // The parser would drop a byte-order mark, and count from after it.
  const text = code.replace(/^\uFEFF/, ' ');
  let root: Root | LegacyRoot;
  try {
    root = compiler.parse(text, { modern: true });
  } catch {
    const plain = text.replace(FOREIGN, (all, tag?: string, _?: string, content = '') =>
      tag ? tag + blank(content) : all,
    );
    root = compiler.parse(plain, { modern: true });
  }
  return 'html' in root ? fromLegacyTree(root) : root;
}

function read(compiler: Compiler, code: string): Component {
  const root = parse(compiler, code);
  const markup: Markup = { expressions: [], unread: [] };
  const commentStarts = new Map(root.comments?.map(({ start, end }) => [end, start]));

  /** From the comments before it, which may be hints. */
  function add(expression: Node | null | undefined, scope: MarkupScope): void {
    if (!expression) return;
    let { start } = (expression as { leadingComments?: Range[] }).leadingComments?.[0] ?? expression;
    for (let at: number | undefined = start; at !== undefined; at = commentStarts.get(at)) {
      start = at;
      while (/\s/.test(code[at - 1])) at--;
    }
    markup.expressions.push({ start, end: expression.end, text: code.slice(start, expression.end), scope });
  }

  /** The default values in a pattern are not read. */
  function declare(...patterns: (Node | null | undefined)[]): Local[] {
    return patterns.flatMap((pattern) => {
      if (!pattern) return [];
      markup.unread.push({ start: pattern.start, end: pattern.end });
      return localsAt(pattern, namesIn(pattern));
    });
  }

  /** What a fragment declares can be used anywhere in it. */
  function readFragment({ nodes }: Fragment, parent: MarkupScope): void {
    const locals = nodes.flatMap(({ type, expression, declaration }) =>
      type === 'SnippetBlock' ? declare(expression) : declare(...(declaration?.declarations ?? []).map(({ id }) => id)),
    );
    for (const node of nodes) readNode(node, { locals, parent });
  }

  /** The names that one branch of a block sees, beyond those around the block. */
  function localsOf(node: TemplateNode, branch: (typeof BRANCHES)[number]): Local[] {
    if (branch === 'then') return declare(node.value as Node | null);
    if (branch === 'catch') return declare(node.error);
    if (branch !== 'body') return [];
    return [...declare(node.context, ...(node.parameters ?? [])), ...localsAt(node, node.index ? [node.index] : [])];
  }

  function readNode(node: TemplateNode, outer: MarkupScope): void {
    const { type, attributes = [], value } = node;
    const lets = attributes.filter((attribute) => attribute.type === 'LetDirective');
    const locals = lets.flatMap((each) => (each.expression ? declare(each.expression) : localsAt(each, [each.name!])));
    const scope = { locals, parent: outer };

    for (const attribute of attributes) if (!lets.includes(attribute)) readNode(attribute, scope);
    if (type === 'Attribute' || type === 'StyleDirective') {
      for (const part of value === true ? [] : ([value].flat() as TemplateNode[])) readNode(part, scope);
    }
    if (type !== 'SnippetBlock') add(node.expression ?? node.test ?? node.tag, scope);
    for (const { init } of node.declaration?.declarations ?? []) add(init, scope);
    for (const branch of BRANCHES) {
      const fragment = node[branch];
      if (!fragment) continue;
      const inner = { locals: localsOf(node, branch), parent: scope };
      if (branch === 'body') add(node.key, inner);
      readFragment(fragment, inner);
    }
  }

  readFragment(root.fragment, { locals: [] });
  const scripts = [root.module, root.instance].filter((script) => !!script);
  return {
    blocks: scripts.map((script) => ({
      start: script.content.start,
      end: code.lastIndexOf('</', script.end - 1),
      isShared: script === root.module,
    })),
    language: languageOf(scripts.map(({ start, content }) => langIn(code.slice(start, content.start)))),
    markup,
  };
}
