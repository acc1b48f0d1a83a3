// Splits a Vue, Svelte or Astro component into its scripts and its markup, with the parser that the project has installed.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { astro } from './markup/astro.ts';
import { blank, type Block, type Component, type Framework } from './markup/markup.ts';
import { scriptsAlone } from './markup/scripts-alone.ts';
import { svelte } from './markup/svelte.ts';
import { vue } from './markup/vue.ts';

export interface Scripts extends Component {
  /** The file with all but its scripts blanked out, so that offsets and lines are those of the file. */
  text: string;
}

const FRAMEWORKS: Record<string, Framework> = { vue, svelte, astro };

export function isComponent(file: string): boolean {
  return /\.(vue|svelte|astro)$/.test(file);
}

/** The parser is looked for from the file, and then from the project's `root`. */
export function componentScripts(file: string, code: string, root?: string): Scripts {
  const component = readComponent(file, code, root);
  for (const ranges of [component.blocks, component.markup.expressions]) ranges.sort((a, b) => a.start - b.start);
  return { ...component, text: keepOnly(code, component.blocks) };
}

function readComponent(file: string, code: string, root: string | undefined): Component {
  const framework = FRAMEWORKS[file.slice(file.lastIndexOf('.') + 1)];
  const read = readerOf(framework, resolve(file)) ?? readerOf(framework, resolve(root ?? file, 'package.json'));
  try {
    if (read) return read(code);
  } catch {
    // The framework reports a syntax error itself, unless a preprocessor makes sense of the file first.
  }
  const { blocks, language } = scriptsAlone(file, code);
  const starts = [0, ...blocks.map(({ end }) => end)];
  const unread = starts.map((start, index) => ({ start, end: blocks[index]?.start ?? code.length }));
  const missingParser = read ? undefined : framework.requirement;
  return { blocks, language, markup: { expressions: [], unread, missingParser } };
}

function readerOf(framework: Framework, importer: string): ReturnType<Framework['load']> {
  try {
    return framework.load(createRequire(importer));
  } catch {
    return undefined;
  }
}

function keepOnly(code: string, blocks: Block[]): string {
  let text = '';
  for (const { start, end } of blocks) {
    // A line end and a semicolon, in the closing tag's place, keep one block's last line from joining the next.
    text += blank(code.slice(text.length, start)) + code.slice(start, end) + '\n;';
  }
  return text;
}
