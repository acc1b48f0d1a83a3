import { createRequire } from 'node:module';
import { posix } from 'node:path';
import type * as Tinyglobby from 'tinyglobby';
import { isComponent } from '../source/component.ts';
import { isScript, relativeTo } from './paths.ts';

const STRING = /(['"`])(.*?)\1/g;
/** The first argument of `import.meta.glob`, with or without a type: a string, or an array of them. */
const PATTERNS = /import\.meta\.glob\s*(?:<[^]*?>)?\(\s*(\[(?:[\s,]*(['"`]).*?\2)*|(['"`]).*?\3)/y;

/** The patterns of the call that starts at an offset. */
export function patternsAt(code: string, offset: number): string[] {
  PATTERNS.lastIndex = offset;
  return Array.from(PATTERNS.exec(code)?.[1].matchAll(STRING) ?? [], (string) => string[2]);
}

/** Imports of the scripts and components that patterns match. One that starts with an alias matches none. */
export function globbedBy(patterns: string[], importer: string, root: string): string[] {
  const folder = posix.dirname(importer);
  const { globSync } = createRequire(import.meta.url)('tinyglobby') as typeof Tinyglobby;
  return patterns
    .filter((pattern) => /^(\.{0,2}\/|\*\*)/.test(pattern))
    .flatMap((pattern) =>
      globSync(pattern.replace(/^\//, ''), {
        cwd: pattern.startsWith('.') ? folder : root,
        ignore: ['**/node_modules/**', ...patterns.filter((each) => each[0] === '!').map((each) => each.slice(1))],
        absolute: true,
        expandDirectories: false,
      }),
    )
    .filter((file) => file !== importer && (isScript(file) || isComponent(file)))
    .map((file) => relativeTo(folder, file).replace(/^(?!\.\.\/)/, './'));
}
