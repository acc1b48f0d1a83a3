// Removes a script's comments, and the text of its strings and templates that have a space, without parsing it.
import { findBlockEnd } from './block-end.ts';
import { OPERATOR_OR_REGEXP, STRING, TEMPLATE_TEXT } from './tokens.ts';

/** It may be a path or a key, so it stays. */
const SPACELESS_STRING = String.raw`'[^'\\ \n]*'|"[^"\\ \n]*"`;
/** Whatever a doubtful slash is, the next line starts in code if nothing on this one can span lines. */
const REST_OF_LINE = String.raw`/(?![/*])(?!.*?(?:[\x60<]|/\*|\\$)).*`;
/** Code, up to the next prose or doubtful token. The bound keeps the engine's stack small. */
const CODE = new RegExp(`(?:[^'"\`/<]+|${SPACELESS_STRING}|${OPERATOR_OR_REGEXP}|${REST_OF_LINE}){0,1000}`, 'my');
const LINE_COMMENT_OR_STRING = new RegExp(`//.*|${STRING}`, 'y');
const SHEBANG = /\uFEFF?#!.*/y;

export interface Stripped {
  code: string;
  /** Where in `code` the first doubtful token is, such as a JSX tag. From there on the text is as it was. */
  sureUntil: number;
}

export function stripProse(text: string): Stripped {
  let code = '';
  let copied = 0;
  let at = endOf(SHEBANG, text, 0) ?? 0;
  while (at < text.length) {
    CODE.lastIndex = at;
    CODE.test(text);
    const start = CODE.lastIndex;
    // Most prose is block comments, so they take the shortest way.
    const close = text[start] === '/' && text[start + 1] === '*' ? text.indexOf('*/', start + 2) : -1;
    if (close >= 0) {
      code += `${text.slice(copied, start)}\n`;
      at = copied = close + 2;
      continue;
    }
    const prose = proseAt(text, start);
    if (!prose && start === at) break;
    at = prose?.end ?? start;
    if (prose?.rest === undefined) continue;
    code += text.slice(copied, start) + prose.rest;
    copied = at;
  }
  return { code: code + text.slice(copied), sureUntil: code.length + at - copied };
}

/** The end of a line comment, string or template, and what is left of it, unless it stays as it is. */
interface Prose {
  end: number;
  rest?: string;
}

function proseAt(text: string, start: number): Prose | undefined {
  if (text[start] === '`') return templateAt(text, start);
  const end = endOf(LINE_COMMENT_OR_STRING, text, start);
  if (end === undefined) return undefined;
  return { end, rest: text[start] === '/' ? '' : text.slice(start, end).includes(' ') ? "''" : undefined };
}

/** Its substitutions stay as they are. */
function templateAt(text: string, start: number): Prose | undefined {
  let substitutions = '';
  let end = endOf(TEMPLATE_TEXT, text, start + 1);
  while (end !== undefined && text[end - 1] === '{') {
    const block = findBlockEnd(text, end - 1);
    if (!block) return undefined;
    substitutions += text.slice(end - 2, block.end);
    end = endOf(TEMPLATE_TEXT, text, block.end);
  }
  if (end === undefined) return undefined;
  return { end, rest: substitutions || text.slice(start, end).includes(' ') ? `\`${substitutions}\`` : undefined };
}

function endOf(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
