// Adds the expressions of a component's markup to the syntax tree of its scripts.
import type { ArrayExpression, ExpressionStatement } from 'acorn';
import { walk, type Node } from '../ast.ts';
import { parse, type Parsed } from '../parse.ts';
import { blank, type Embedded, type Local, type Markup, type MarkupScope, type Range } from './markup.ts';

/**
 * Adds the markup's calls to the tree of a component's scripts. Each expression becomes the body of a function, since
 * it runs any number of times, and the names that the markup declares around it become that function's parameters.
 * Returns the markup as far as it was added: what does not parse has moved to `unread`.
 */
export function attachMarkup(parsed: Parsed, markup: Markup, code: string, language: string): Markup {
  let expressions = markup.expressions.filter(({ text }) => text.includes('('));
  let { unread } = markup;
  let list = parseList(expressions, code, language);
  if (!list) {
    const broken = new Set(expressions.filter((each) => !parseList([each], code, language)));
    expressions = expressions.filter((each) => !broken.has(each));
    unread = [...unread, ...broken];
    list = parseList(expressions, code, language);
  }
  if (!list) return { ...markup, expressions: [], unread: [...unread, ...expressions] };

  restoreElements(list.program, new Set(expressions.flatMap(({ elements = [] }) => elements)));
  const { program } = parsed;
  for (const element of ((list.program.body[0] as ExpressionStatement).expression as ArrayExpression).elements) {
    if (!element) continue;
    const body = element.type === 'SpreadElement' ? element.argument : element;
    const { scope } = expressions.findLast(({ start }) => start <= body.start)!;
    const params = localsOf(scope).map((local) => ({ ...span(local), type: 'Identifier', name: local.name }));
    // The statement starts a character early, so that an edit does not take the expression for a statement's start.
    const around = span({ start: body.start - 1, end: body.end });
    const fn = { ...around, type: 'ArrowFunctionExpression', id: null, expression: true, params, body };
    program.body.push({ ...around, type: 'ExpressionStatement', expression: fn } as unknown as ExpressionStatement);
  }
  Object.assign(program, span({ start: 0, end: code.length }));
  parsed.comments = [...parsed.comments, ...list.comments].sort((a, b) => a.start - b.start);
  parsed.isExtended ||= list.isExtended;
  return { ...markup, expressions, unread };
}

/** An element is no array, and only the framework can make it. As JSX it is neither evaluated nor written as text. */
function restoreElements(list: Node, offsets: Set<number>): void {
  if (offsets.size === 0) return;
  walk(list, (node) => {
    if (node.type !== 'ArrayExpression' || !offsets.has(node.start)) return;
    Object.assign(node, { type: 'JSXFragment', children: node.elements.filter(Boolean), elements: undefined });
  });
}

/** Parses all at once, as an array whose punctuation takes the place of their delimiters. */
function parseList(expressions: Embedded[], code: string, language: string): Parsed | undefined {
  let text = '[';
  for (const expression of expressions)
    text += `${blank(code.slice(text.length, expression.start))}${expression.text},`;
  try {
    const parsed = parse(`${text}]`, language);
    const [first, ...others] = parsed.program.body;
    const isList = first.type === 'ExpressionStatement' && first.expression.type === 'ArrayExpression';
    return isList && others.length === 0 ? parsed : undefined;
  } catch {
    return undefined;
  }
}

function localsOf({ locals, parent }: MarkupScope): Local[] {
  const all = [...(parent ? localsOf(parent) : []), ...locals];
  return [...new Map(all.map((local) => [local.name, local])).values()];
}

function span({ start, end }: Range): Range {
  return { start, end };
}
