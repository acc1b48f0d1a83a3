import { astroMarkup, frontmatterOf } from './markup/astro.ts';
import { ATTRIBUTES, blank, VOID, type Markup } from './markup/markup.ts';
import { svelteMarkup } from './markup/svelte.ts';
import { vueMarkup } from './markup/vue.ts';

export interface Scripts {
  /** The file with all but its scripts blanked out, so that offsets and lines are those of the file. */
  text: string;
  language: string;
  /** Each script's content. A shared one runs once, not for each instance of the component or each request. */
  blocks: { start: number; end: number; isShared: boolean }[];
}

const TOKEN = new RegExp(String.raw`<!--[^]*?-->|<(/?)([a-zA-Z][\w:.-]*)(${ATTRIBUTES})>`, 'g');

export function isComponent(file: string): boolean {
  return /\.(vue|svelte|astro)$/.test(file);
}

/** Finds the script in a component's markup. Markup that cannot be followed is unread as a whole. */
export function componentMarkup(file: string, code: string, blocks: Scripts['blocks']): Markup {
  try {
    if (file.endsWith('.astro')) return astroMarkup(code);
    if (file.endsWith('.svelte')) return svelteMarkup(code);
    // Without `<script setup>`, a template's names are members of the component.
    const hasSetup = blocks.some(({ isShared }) => !isShared);
    return vueMarkup(code, hasSetup);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const starts = [0, ...blocks.map(({ end }) => end)];
    return {
      expressions: [],
      unread: starts.map((start, index) => ({ start, end: blocks[index]?.start ?? code.length })),
    };
  }
}

/** Finds Astro's frontmatter, or the top-level `<script>` blocks of a Vue or Svelte component. */
export function componentScripts(file: string, code: string): Scripts {
  if (!file.endsWith('.astro')) return scriptElements(file, code);
  const frontmatter = frontmatterOf(code);
  const blocks = frontmatter ? [{ ...frontmatter, isShared: false }] : [];
  return { text: keepOnly(code, blocks), language: 'ts', blocks };
}

function scriptElements(file: string, code: string): Scripts {
  const blocks: Scripts['blocks'] = [];
  let language = 'js';
  let open: { name: string; depth: number } | undefined;
  const tokens = new RegExp(TOKEN);
  for (let token = tokens.exec(code); token; token = tokens.exec(code)) {
    const [, closing, name, attributes] = token;
    if (!name || VOID.test(name) || attributes.endsWith('/')) continue;
    if (!closing && (name === 'script' || name === 'style')) {
      // One that follows other text on its line may be part of a string in a template expression.
      if (!/(^|[>\n])\s*$/.test(code.slice(Math.max(0, token.index - 200), token.index))) continue;
      const end = code.indexOf(`</${name}`, tokens.lastIndex);
      if (end < 0) break;
      if (name === 'script' && !open) {
        const isShared = file.endsWith('.vue') ? !/\ssetup\b/.test(attributes) : /[\s"'=]module\b/.test(attributes);
        blocks.push({ start: tokens.lastIndex, end, isShared });
        language = /\blang\s*=\s*["']?(\w+)/.exec(attributes)?.[1].replace('typescript', 'ts') ?? language;
      }
      tokens.lastIndex = end + name.length + 2;
    } else if (open?.name === name) {
      open.depth += closing ? -1 : 1;
      if (open.depth === 0) open = undefined;
    } else if (!open && !closing) {
      open = { name, depth: 1 };
    }
  }
  return { text: keepOnly(code, blocks), language, blocks };
}

function keepOnly(code: string, blocks: Scripts['blocks']): string {
  let text = '';
  for (const { start, end } of blocks) {
    // A line end and a semicolon, in the closing tag's place, keep one block's last line from joining the next.
    text += blank(code.slice(text.length, start)) + code.slice(start, end) + '\n;';
  }
  return text;
}
