export interface Scripts {
  /** The file with all but its scripts blanked out, so that offsets and lines are those of the file. */
  text: string;
  language: string;
  /** Each script's content. A shared one runs once, not for each instance of the component. */
  blocks: { start: number; end: number; isShared: boolean }[];
}

const ATTRIBUTES = String.raw`(?:"[^"]*"|'[^']*'|[^"'>])*`;
const TOKEN = new RegExp(String.raw`<!--[^]*?-->|<(/?)([a-zA-Z][\w:.-]*)(${ATTRIBUTES})>`, 'g');
/** Elements with no closing tag. */
const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

export function isComponent(file: string): boolean {
  return /\.(vue|svelte)$/.test(file);
}

/** Finds the top-level `<script>` blocks of a Vue or Svelte component. */
export function componentScripts(file: string, code: string): Scripts {
  const blocks: Scripts['blocks'] = [];
  let language = 'js';
  let open: { name: string; depth: number } | undefined;
  const tokens = new RegExp(TOKEN);
  for (let token = tokens.exec(code); token; token = tokens.exec(code)) {
    const [, closing, name, attributes] = token;
    if (!name || VOID.test(name) || attributes.endsWith('/')) continue;
    if (!closing && (name === 'script' || name === 'style')) {
      const end = code.indexOf(`</${name}`, tokens.lastIndex);
      if (end < 0) break;
      // One that follows other text on its line may be part of a string in a template expression.
      const standsAlone = /(^|[>\n])\s*$/.test(code.slice(Math.max(0, token.index - 200), token.index));
      if (name === 'script' && !open && standsAlone) {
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
  const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');
  let text = '';
  for (const { start, end } of blocks) {
    // A line end and a semicolon, in the closing tag's place, keep one block's last line from joining the next.
    text += blank(code.slice(text.length, start)) + code.slice(start, end) + '\n;';
  }
  return text;
}
