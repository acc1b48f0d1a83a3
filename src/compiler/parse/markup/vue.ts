import { ATTRIBUTES, endOfRawText, VOID, type Markup, type MarkupScope, type Range } from './markup.ts';
import { localsIn, tokensFrom } from './tokens.ts';

const MARK = String.raw`<!--[^]*?-->|\{\{([^]*?)\}\}|<(/?)([a-zA-Z][^\s/>]*)(${ATTRIBUTES})>`;
const ATTRIBUTE = /([^\s=/"']+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/dg;

interface Attribute extends Range {
  name: string;
  value: string;
  isQuoted: boolean;
}

/** The expressions of a Vue template, each with the names that loops and slots declare around it. */
export function vueMarkup(code: string, seesScript: boolean): Markup {
  const markup: Markup = { expressions: [], unread: [], isEncoded: true };
  const open: { name: string; scope: MarkupScope; isVerbatim: boolean }[] = [];

  function add(start: number, end: number, scope: MarkupScope, isDelimited = true): void {
    const text = code.slice(start, end);
    // An entity would be in a function's text as it is spelled.
    if (!seesScript || !isDelimited || /&#?\w+;/.test(text)) markup.unread.push({ start, end });
    else markup.expressions.push({ start, end, text, scope });
  }

  /** Returns the scope of the element's content. */
  function readDirectives(attributes: Attribute[], parent: MarkupScope): MarkupScope {
    const own: MarkupScope = { locals: [], parent };
    const content: MarkupScope = { locals: [], parent: own };
    for (const { name, value, start, end, isQuoted } of attributes) {
      const loop = name === 'v-for' ? /^([^]*?)\s+(?:in|of)\s/.exec(value) : null;
      if (loop) {
        own.locals.push(...localsIn(tokensFrom(code.slice(0, start + loop[1].length), start)));
        add(start + loop[0].length, end, parent, isQuoted);
      } else if (/^(v-slot|#)/.test(name)) {
        content.locals.push(...localsIn(tokensFrom(code.slice(0, end), start)));
      } else if (/^(v-|[:@.])/.test(name)) {
        add(start, end, own, isQuoted);
      }
    }
    return content;
  }

  const marks = new RegExp(MARK, 'g');
  for (let mark = marks.exec(code); mark; mark = marks.exec(code)) {
    const [, interpolated, closing, name, attributeText] = mark;
    const parent = open.at(-1);
    const end = marks.lastIndex;
    if (interpolated !== undefined) {
      if (parent && !parent.isVerbatim) add(mark.index + 2, end - 2, parent.scope);
      else marks.lastIndex = mark.index + 2;
    } else if (closing) {
      const index = open.findLastIndex((element) => element.name === name);
      if (index >= 0) open.length = index;
    } else if (name) {
      const attributes = attributesIn(attributeText, end - 1 - attributeText.length);
      const hasContent = !attributeText.endsWith('/') && !VOID.test(name);
      const language = attributes.find((attribute) => attribute.name === 'lang')?.value ?? 'html';
      if (parent ? name === 'script' || name === 'style' : name !== 'template' || language !== 'html') {
        if (hasContent) marks.lastIndex = endOfRawText(code, name, end);
        if (name === 'template') markup.unread.push({ start: end, end: marks.lastIndex });
        continue;
      }
      const isVerbatim = parent?.isVerbatim || attributes.some((attribute) => attribute.name === 'v-pre');
      const scope = readDirectives(isVerbatim ? [] : attributes, parent?.scope ?? { locals: [] });
      if (hasContent) open.push({ name, scope, isVerbatim });
    }
  }
  return markup;
}

function attributesIn(text: string, offset: number): Attribute[] {
  return Array.from(text.matchAll(ATTRIBUTE), (match) => {
    const group = [2, 3, 4].find((index) => match[index] !== undefined);
    const [start, end] = group ? match.indices![group]! : [0, 0];
    return {
      name: match[1],
      value: text.slice(start, end),
      start: offset + start,
      end: offset + end,
      isQuoted: group !== 4,
    };
  });
}
