import { isComponent } from '../source/component.ts';
import { memo } from '../source/memo.ts';
import { isScript } from './paths.ts';
import type { Project } from './project.ts';

/** What a look at a file's text tells. It is no parse, so that it can cover a large tree: a false match only costs a fold. */
export interface Scan {
  text: string;
  /** The text without the comments that start a line. */
  code: string;
  specifiers: string[];
  /** Whether it loads files that it does not name. */
  hasGlob: boolean;
}

const IMPORT = /\b(?:from|import|require\s*\()\s*(?:\/\*[^]*?\*\/\s*)?(['"])([^'"\n]+)\1/g;
const TYPE_IMPORT = /\bimport\s+type\s[^'"`;]*?\bfrom\s*(['"])[^'"\n]+\1/g;
const EAGER_GLOB = /\bimport\.meta\.(glob[^]*?\beager\b|webpackContext)|\brequire\.context\b/;
/** Resolving an import that is commented out would make Vite prebundle it. */
const LEADING_COMMENT = /^[ \t]*(?:\/\/.*|\/\*[^]*?\*\/)/gm;
const OURS = /^unplugin-stringified(\/|$)/;

export function scan(text: string): Scan {
  const code = text.replace(LEADING_COMMENT, '');
  const specifiers = new Set<string>();
  for (const match of code.replace(TYPE_IMPORT, '').matchAll(IMPORT))
    if (!OURS.test(match[2])) specifiers.add(match[2]);
  return { text, code, specifiers: [...specifiers], hasGlob: EAGER_GLOB.test(code) };
}

const lastScans = memo<[Project], Map<string, Scan>>(() => new Map());

/** An edit of one file leaves the scans of the others as they are. */
export function scanFile(project: Project, file: string): Scan {
  const text = ((isScript(file) || isComponent(file)) && project.text(file)) || '';
  const scans = lastScans(project);
  if (scans.get(file)?.text !== text) scans.set(file, scan(text));
  return scans.get(file)!;
}
