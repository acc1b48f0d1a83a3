// Lists the files that an eager `import.meta.glob` loads.
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import type Picomatch from 'picomatch';
import type * as Tinyglobby from 'tinyglobby';
import { isComponent } from '../parse/component.ts';
import { isScript, relativeTo } from './paths.ts';

/** A call of `import.meta.glob` that loads code at once. */
export interface Glob {
  patterns: string[];
  base: string;
}

const load = createRequire(import.meta.url);

/** Imports of the scripts and components that a glob matches. A pattern that starts with an alias matches none. */
export function globbedBy({ patterns, base }: Glob, importer: string, root: string): string[] {
  const { globSync } = load('tinyglobby') as typeof Tinyglobby;
  const picomatch = load('picomatch') as typeof Picomatch;
  const folder = posix.dirname(importer);
  const start = posix.join(base.startsWith('/') ? root : folder, base);

  const filesOf = (pattern: string): string[] => {
    if (!/^(\.{0,2}\/|\*\*)/.test(pattern)) return [];
    const cwd = pattern.startsWith('.') ? start : root;
    const options = { cwd, ignore: '**/node_modules/**', absolute: true, expandDirectories: false };
    return globSync(pattern.replace(/^\//, ''), options);
  };
  const testFor = (pattern: string): ((file: string) => boolean) => {
    if (pattern.startsWith('**')) return picomatch(pattern, { dot: true });
    const files = new Set(filesOf(pattern));
    return (file) => files.has(file);
  };

  const exclusions = patterns.filter((pattern) => pattern[0] === '!').map((pattern) => testFor(pattern.slice(1)));
  return patterns
    .flatMap(filesOf)
    .filter((file) => file !== importer && (isScript(file) || isComponent(file)))
    .filter((file) => !exclusions.some((excludes) => excludes(file)))
    .map((file) => relativeTo(folder, file).replace(/^(?!\.\.\/)/, './'));
}
