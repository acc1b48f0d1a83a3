export interface Range {
  start: number;
  end: number;
}

/** A name that the markup declares, such as the item of a loop. */
export interface Local extends Range {
  name: string;
}

/** Locals can still be added once expressions have been found in it, as some declarations are hoisted. */
export interface MarkupScope {
  locals: Local[];
  parent?: MarkupScope;
}

/** Script inside markup. There is a delimiter on each side of it. */
export interface Embedded extends Range {
  /** Plain JavaScript or TypeScript, of the range's length. */
  text: string;
  scope: MarkupScope;
}

export interface Markup {
  expressions: Embedded[];
  /** Parts that hold script, or may, in which no call can be compiled. */
  unread: Range[];
  /** Whether the framework decodes HTML entities in an expression, which must not hold its own delimiter. */
  isEncoded?: boolean;
}

/** Elements with no closing tag. */
export const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

/** All that stands between a tag's name and its `>`, where values are plain HTML. */
export const ATTRIBUTES = String.raw`(?:"[^"]*"|'[^']*'|[^"'>])*`;

/** Keeps offsets and lines. */
export function blank(text: string): string {
  return text.replace(/[^\r\n]/g, ' ');
}

/** Where the content of an element that holds no markup ends. */
export function endOfRawText(code: string, name: string, from: number): number {
  const end = code.indexOf(`</${name}`, from);
  if (end < 0) throw new SyntaxError(`<${name}> is not closed.`);
  return end;
}
