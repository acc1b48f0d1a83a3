import { endOfRawText, VOID } from './markup.ts';

/** What differs between the languages that put script in braces. */
export interface Dialect {
  /** Whether braces count inside a quoted attribute. */
  interpolatesQuotes: boolean;
  /** Is given the offset after a `{`, and returns the one after its `}`. */
  readBraces: (start: number, attribute?: string) => number;
  onAttribute?: (name: string, start: number) => void;
}

/**
 * Walks HTML, handing each pair of braces to the dialect, and returns where it stopped: at the end of the file, or
 * with `isOneElement` at the end of the element or comment at `from`. Throws a SyntaxError if it loses its way.
 */
export function walkMarkup(code: string, from: number, dialect: Dialect, isOneElement = false): number {
  const marks = /<!--[^]*?-->|<\/[^>]*>|<([a-zA-Z][^\s/>]*|(?=>))|\{/g;
  marks.lastIndex = from;
  let depth = 0;
  for (let mark = marks.exec(code); mark; mark = marks.exec(code)) {
    const [text, name] = mark;
    if (text === '{') {
      marks.lastIndex = dialect.readBraces(marks.lastIndex);
    } else if (text.startsWith('</')) {
      depth--;
    } else if (name !== undefined) {
      const { end, isRaw } = walkAttributes(code, marks.lastIndex, dialect);
      const hasContent = code[end - 2] !== '/' && !VOID.test(name);
      const holdsText = isRaw || name === 'script' || name === 'style';
      marks.lastIndex = hasContent && holdsText ? endOfRawText(code, name, end) : end;
      if (hasContent) depth++;
    }
    if (isOneElement && depth === 0) return marks.lastIndex;
  }
  if (isOneElement) throw new SyntaxError('An element is not closed.');
  return code.length;
}

function walkAttributes(code: string, from: number, dialect: Dialect): { end: number; isRaw: boolean } {
  const parts = /[{>"'`]|(?<=\s)[^\s=/{>"'`]+/g;
  parts.lastIndex = from;
  let attribute: string | undefined;
  let quote: string | undefined;
  let isRaw = false;
  for (let part = parts.exec(code); part; part = parts.exec(code)) {
    const [text] = part;
    if (text === '{') {
      const isValue = quote !== undefined || /=\s*$/.test(code.slice(from, part.index));
      if (quote && !dialect.interpolatesQuotes) continue;
      parts.lastIndex = dialect.readBraces(parts.lastIndex, isValue ? attribute : undefined);
    } else if (quote) {
      if (text === quote) quote = undefined;
    } else if (text === '>') {
      return { end: parts.lastIndex, isRaw };
    } else if (/["'`]/.test(text)) {
      quote = text;
    } else {
      attribute = text;
      isRaw ||= text === 'is:raw';
      dialect.onAttribute?.(text, part.index);
    }
  }
  throw new SyntaxError('A tag is not closed.');
}
