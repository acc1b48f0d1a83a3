// Finds a component's scripts where its framework's parser is missing, or has failed. The markup is not read.
import { parse } from '../parse.ts';
import { langIn, languageOf, type Block, type Component } from './markup.ts';

type Found = Omit<Component, 'markup'>;

const TAG = /<!--[^]*?-->|<(\/?)([a-zA-Z][\w:.-]*)((?:"[^"]*"|'[^']*'|[^"'>])*)>/g;
/** Elements with no closing tag. */
const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

export function scriptsAlone(file: string, code: string): Found {
  return file.endsWith('.astro') ? frontmatterOf(code) : scriptElements(file, code);
}

/** It ends at the first fence before which it parses, as one may be in a string. */
function frontmatterOf(code: string): Found {
  const start = /^(?:\s|<!--[^]*?-->)*---/.exec(code)?.[0].length ?? code.length;
  const ends = Array.from(code.slice(start).matchAll(/---/g), ({ index }) => start + index);
  const end =
    ends.find((each) => parses(code.slice(start, each)) && !/\/\/.*$/.test(code.slice(start, each))) ?? ends[0];
  return { blocks: end === undefined ? [] : [{ start, end, isShared: false }], language: 'ts' };
}

function parses(script: string): boolean {
  try {
    return Boolean(parse(script, 'ts'));
  } catch {
    return false;
  }
}

/** The `<script>` elements that are in no other element. */
function scriptElements(file: string, code: string): Found {
  const blocks: Block[] = [];
  const languages: (string | undefined)[] = [];
  let open: { name: string; depth: number } | undefined;
  const tags = new RegExp(TAG);
  for (let tag = tags.exec(code); tag; tag = tags.exec(code)) {
    const [, closing, name, attributes] = tag;
    if (!name || VOID.test(name) || attributes.endsWith('/')) continue;
    if (!closing && (name === 'script' || name === 'style')) {
      // One that follows other text on its line may be part of a string in a template expression.
      if (!/(^|[>\n])\s*$/.test(code.slice(Math.max(0, tag.index - 200), tag.index))) continue;
      const end = code.indexOf(`</${name}`, tags.lastIndex);
      if (end < 0) break;
      if (name === 'script' && !open) {
        const isShared = file.endsWith('.vue') ? !/\ssetup\b/.test(attributes) : /[\s"'=]module\b/.test(attributes);
        blocks.push({ start: tags.lastIndex, end, isShared });
        languages.push(langIn(attributes));
      }
      tags.lastIndex = end + name.length + 2;
    } else if (open?.name === name) {
      open.depth += closing ? -1 : 1;
      if (open.depth === 0) open = undefined;
    } else if (!open && !closing) {
      open = { name, depth: 1 };
    }
  }
  return { blocks, language: languageOf(languages) };
}
