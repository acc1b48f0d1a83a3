// What the readers of Vue, Svelte and Astro components give, and the helpers that they share.
import type { Node } from '../ast.ts';

export interface Range {
  start: number;
  end: number;
}

/** A name that the markup declares, such as the item of a loop. */
export interface Local extends Range {
  name: string;
}

export interface MarkupScope {
  locals: Local[];
  parent?: MarkupScope;
}

/** Script inside markup. The character on each side of it is no part of another. */
export interface Embedded extends Range {
  /** Plain JavaScript or TypeScript, of the range's length. */
  text: string;
  scope: MarkupScope;
  /** The offsets of the arrays in `text` that stand for elements. */
  elements?: number[];
}

export interface Markup {
  expressions: Embedded[];
  /** Parts that hold script, or may, in which no call can be compiled. */
  unread: Range[];
  /** Whether the framework decodes HTML entities in an expression, which must not hold its own delimiter. */
  isEncoded?: boolean;
  /** The package whose parser is missing or too old, where that is why nothing was read. */
  missingParser?: string;
}

/** A script's content. A shared one runs once, not for each instance of the component or each request. */
export interface Block extends Range {
  isShared: boolean;
}

export interface Component {
  blocks: Block[];
  /** A file extension without its dot. */
  language: string;
  markup: Markup;
}

/** Reads one kind of component with its framework's own parser. */
export interface Framework {
  /** The oldest release whose syntax tree is known, as in `vue 3.2`. */
  requirement: string;
  /** Nothing where the project's release is too old. Throws where it has none. */
  load(require: NodeJS.Require): ((code: string) => Component) | undefined;
}

/** Keeps offsets and lines. */
export function blank(text: string): string {
  return text.replace(/[^\r\n]/g, ' ');
}

/** The `lang` among the attributes of a tag. */
export function langIn(tag: string): string | undefined {
  return /\slang\s*=\s*["']?(\w+)/.exec(tag)?.[1];
}

export function languageOf(attributes: (string | undefined)[]): string {
  return attributes.findLast((lang) => lang !== undefined)?.replace('typescript', 'ts') ?? 'js';
}

/** The names that a pattern declares. Svelte gives the pattern of `let:a={{ b }}` as an expression. */
export function namesIn(pattern: Node | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
    case 'ObjectExpression':
      return pattern.properties.flatMap((member) => namesIn(member.type === 'Property' ? member.value : member));
    case 'ArrayPattern':
    case 'ArrayExpression':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
    case 'AssignmentExpression':
      return namesIn(pattern.left);
    case 'RestElement':
    case 'SpreadElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

export function localsAt({ start, end }: Range, names: string[]): Local[] {
  return names.map((name) => ({ name, start, end }));
}
