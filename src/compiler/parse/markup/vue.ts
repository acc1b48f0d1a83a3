// Reads a Vue component with `vue/compiler-sfc`.
import type { ExpressionStatement } from 'acorn';
import type { FunctionNode } from '../ast.ts';
import { parse } from '../parse.ts';
import { languageOf, localsAt, namesIn } from './markup.ts';
import type { Component, Framework, Local, Markup, MarkupScope, Range } from './markup.ts';

interface Located {
  loc: { start: { offset: number }; end: { offset: number } };
}

/** `content` has its HTML entities decoded. */
interface Expression extends Located {
  content: string;
}

interface Directive extends Located {
  type: number;
  name: string;
  arg?: Expression;
  exp?: Expression;
  forParseResult?: Loop;
}

interface Loop {
  source: Expression;
  value?: Expression;
  key?: Expression;
  index?: Expression;
}

interface TemplateNode extends Located {
  type: number;
  content?: Expression;
  props?: Directive[];
  children?: TemplateNode[];
}

interface SfcBlock extends Located {
  lang?: string;
  ast?: { children: TemplateNode[] };
}

interface Compiler {
  parse(
    code: string,
    options: object,
  ): { descriptor: Record<'template' | 'script' | 'scriptSetup', SfcBlock | null>; errors: Error[] };
}

const [INTERPOLATION, DIRECTIVE] = [5, 7];

export const vue: Framework = {
  requirement: 'vue 3.2',
  load(require) {
    const compiler = require('vue/compiler-sfc') as Compiler;
    const { version } = require('vue/package.json') as { version: string };
    return parseInt(version) >= 3 ? (code) => read(compiler, code) : undefined;
  },
};

const rangeOf = ({ loc }: Located): Range => ({ start: loc.start.offset, end: loc.end.offset });

function read(compiler: Compiler, code: string): Component {
  // Expressions are left to our own parser.
  const options = { sourceMap: false, templateParseOptions: { prefixIdentifiers: false } };
  const { descriptor, errors } = compiler.parse(code, options);
  const { template, script, scriptSetup } = descriptor;
  const scripts = [script, scriptSetup].filter((block) => block !== null);
  if (errors.length > 0 && scripts.length === 0) throw errors[0];
  const markup: Markup = { expressions: [], unread: [], isEncoded: true };
  // Without `<script setup>`, a template's names are members of the component.
  if (template?.ast && scriptSetup && (template.lang ?? 'html') === 'html' && errors.length === 0) {
    for (const node of template.ast.children) readNode(code, node, { locals: [] }, markup);
  } else if (template) {
    markup.unread.push(rangeOf(template));
  }
  return {
    blocks: scripts.map((block) => ({ ...rangeOf(block), isShared: block === script })),
    language: languageOf(scripts.map(({ lang }) => lang)),
    markup,
  };
}

function readNode(code: string, node: TemplateNode, outer: MarkupScope, markup: Markup): void {
  const add = ({ content }: Expression, { start, end }: Range, scope: MarkupScope): void => {
    const text = code.slice(start, end);
    // An entity would be in a function's text as it is spelled, and an edit needs quotes around it.
    const isPlain = text.trim() === content.trim() && `"'}`.includes(code[end]);
    if (isPlain) markup.expressions.push({ start, end, text, scope });
    else markup.unread.push({ start, end });
  };
  const addValue = (directive: Directive, value: Expression, scope: MarkupScope): void => {
    const { end } = rangeOf(directive);
    const isQuoted = rangeOf(directive.exp!).end < end;
    if (isQuoted) add(value, { start: rangeOf(value).start, end: end - 1 }, scope);
    else markup.unread.push(rangeOf(value));
  };

  const { start, end } = rangeOf(node);
  if (node.type === INTERPOLATION) return add(node.content!, { start: start + 2, end: end - 2 }, outer);

  const directives = node.props?.filter(({ type }) => type === DIRECTIVE) ?? [];
  const vFor = directives.find(({ name }) => name === 'for');
  const loop = vFor && (vFor.forParseResult ?? splitLoop(code, vFor));
  const items = [loop?.value, loop?.key, loop?.index].filter((pattern) => pattern !== undefined);
  const slotProps = directives.flatMap(({ name, exp }) => (name === 'slot' && exp) || []);
  const [ofLoop, ofSlot] = [items, slotProps].map(localsOf);
  if (!ofLoop || !ofSlot || (vFor && !loop)) return void markup.unread.push({ start, end });
  // A pattern's default values.
  markup.unread.push(...[...items, ...slotProps].map(rangeOf));

  const own: MarkupScope = { locals: ofLoop, parent: outer };
  for (const directive of directives) {
    const { name, arg, exp } = directive;
    if (arg) markup.unread.push(rangeOf(arg));
    if (directive === vFor) addValue(directive, loop!.source, outer);
    else if (exp && name !== 'slot') addValue(directive, exp, /^(else-)?if$/.test(name) ? outer : own);
  }
  for (const child of node.children ?? []) readNode(code, child, { locals: ofSlot, parent: own }, markup);
}

/** Before 3.4, the parser leaves `v-for` in one piece. All of its patterns are given as `value`. */
function splitLoop(code: string, { exp }: Directive): Loop | undefined {
  const parts = exp && /^(.*?)\s+(?:in|of)\s+(.*)$/s.exec(exp.content);
  if (!parts) return undefined;
  const { start, end } = rangeOf(exp);
  const middle = start + (/^.*?\s(?:in|of)\s/s.exec(code.slice(start, end))?.[0].length ?? 0);
  const part = (content: string, from: number, to: number): Expression => ({
    content,
    loc: { start: { offset: from }, end: { offset: to } },
  });
  // A pattern may be left out, as in `(, key) in object`.
  const patterns = parts[1].trim().replace(/^\(|\)$/g, '');
  return { value: part(`[${patterns}]`, start, middle), source: part(parts[2], middle, end) };
}

/** Vue makes each pattern the parameters of a function. Nothing where one is no such list. */
function localsOf(patterns: Expression[]): Local[] | undefined {
  try {
    return patterns.flatMap((pattern) => {
      const [statement] = parse(`(${pattern.content}\n) => 0`, 'js').program.body as ExpressionStatement[];
      return localsAt(rangeOf(pattern), (statement.expression as FunctionNode).params.flatMap(namesIn));
    });
  } catch {
    return undefined;
  }
}
