import { tokenizer, tokTypes } from 'acorn';
import { element } from './dom.js';

const CONTEXTUAL_KEYWORD = /^(as|async|await|enum|from|interface|let|of|yield)$/;
const STRINGS = [tokTypes.string, tokTypes.template, tokTypes.backQuote, tokTypes.regexp];

function kindOf({ type, value }) {
  if (STRINGS.includes(type)) return 'string';
  if (type === tokTypes.num) return 'number';
  return type.keyword || (type === tokTypes.name && CONTEXTUAL_KEYWORD.test(value)) ? 'keyword' : undefined;
}

function colouredRanges(code) {
  const ranges = [];
  const onComment = (_isBlock, _text, start, end) => ranges.push({ kind: 'comment', start, end });
  try {
    for (const token of tokenizer(code, { ecmaVersion: 'latest', onComment })) {
      const kind = kindOf(token);
      if (kind) ranges.push({ kind, start: token.start, end: token.end });
    }
  } catch {
    // Code that is half typed stays plain from its first bad token on.
  }
  return ranges.sort((a, b) => a.start - b.start);
}

/** Fills `target` with coloured code, one child for each line. */
export function highlight(target, code) {
  const lines = document.createDocumentFragment();
  lines.append(element('div'));
  function write(text, kind) {
    for (const [index, part] of text.split('\n').entries()) {
      if (index > 0) lines.append(element('div'));
      if (part) lines.lastChild.append(kind ? element('span', { className: kind }, part) : part);
    }
  }
  let offset = 0;
  for (const { kind, start, end } of colouredRanges(code)) {
    write(code.slice(offset, start));
    write(code.slice(start, end), kind);
    offset = end;
  }
  write(code.slice(offset));
  target.replaceChildren(lines);
}
