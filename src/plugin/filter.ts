// Decides which files are compiled, and which a bundler loads as data.
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import type Picomatch from 'picomatch';
import { fileOf, isInstalled, isScript, queryOf, relativeTo } from '../compiler/modules/paths.ts';
import { isComponent } from '../compiler/parse/component.ts';
import type { Options, Patterns } from './options.ts';

type Test = (file: string) => boolean;

/** `!(a|b)` is an extglob. */
const isNegated = (pattern: string | RegExp): pattern is string =>
  typeof pattern === 'string' && /^!(?!\()/.test(pattern);

/** What a glob may mean. Routers name folders `(admin)` and `[id]`, and a folder stands for all that is in it. */
function readingsOf(glob: string): string[] {
  const withGroups = glob.replace(/(?<![\\!?*+@])\(([^|()]*)(?<!\\)\)/g, '\\($1\\)');
  const withParameters = withGroups.replace(/\[+[\w.=-]+\]+/g, (name) => name.replace(/[[\]]/g, '\\$&'));
  const readings = [...new Set([withGroups, withParameters])];
  return /[*?][^/]*$/.test(glob) ? readings : readings.flatMap((each) => [each, `${each.replace(/\/$/, '')}/**`]);
}

function testOf(pattern: string | RegExp, root: string): Test {
  if (typeof pattern !== 'string') return (file) => file.search(pattern) >= 0;
  const picomatch = createRequire(import.meta.url)('picomatch') as typeof Picomatch;
  // The root is kept out of the glob, where a bracket in a folder's name would be syntax.
  const glob = pattern.startsWith(`${root}/`) ? pattern.slice(root.length + 1) : pattern;
  const matches = picomatch(readingsOf(glob), { dot: true });
  return (file) => matches(file) || matches(relativeTo(root, file));
}

/** Negated globs take files out of what the other patterns match, or out of `all` where there are no others. */
function matcher(patterns: Patterns, root: string, all: Test = () => true): Test {
  const list = [patterns].flat();
  const negated = list.filter(isNegated).map((pattern) => testOf(pattern.slice(1), root));
  const plain = list.filter((pattern) => !isNegated(pattern)).map((pattern) => testOf(pattern, root));
  const tests = plain.length === 0 && negated.length > 0 ? [all] : plain;
  return (file) => tests.some((test) => test(file)) && !negated.some((test) => test(file));
}

const namesInstalled = (pattern: string | RegExp): boolean => String(pattern).includes('node_modules');

/**
 * Which files `include` and `exclude` let through. Those in `node_modules` stay out until the user speaks of them:
 * by a pattern in either option that names that folder, or by an empty `exclude`.
 */
export function createFilter({ include, exclude }: Options, root: string): Test {
  const isSource: Test = (file) => isScript(file) || isComponent(file);
  const isIncluded = include ? matcher(include, root, isSource) : isSource;
  const isExcluded = matcher(exclude ?? [], root);
  const isRequested = matcher([include ?? []].flat().filter(namesInstalled), root, () => false);
  const exclusions = exclude && [exclude].flat();
  const allowsInstalled = exclusions && (exclusions.length === 0 || exclusions.some(namesInstalled));
  return (file) =>
    isIncluded(file) && !isExcluded(file) && (!isInstalled(file) || allowsInstalled || isRequested(file));
}

/** Whether an id asks for something made from the file, such as its text or URL, and not for its code. */
export function isDerived(id: string): boolean {
  const query = queryOf(id);
  return id.startsWith('\0') || ['raw', 'url', 'worker', 'sharedworker'].some((key) => query.has(key));
}

/** Whether a loader of esbuild, or a module type of Rolldown, takes a file for a script. */
export const isCodeLoader = (loader: string): boolean => /^[jt]sx?$/.test(loader);

/** What esbuild's `loader` or Rolldown's `moduleTypes` says of a file. `.raw.js` outranks `.js`; Rolldown needs no dot. */
export function loaderOf(byExtension: Record<string, string> | undefined, file: string): string | undefined {
  if (!byExtension) return undefined;
  const name = posix.basename(fileOf(file));
  const extensions = Array.from(name.matchAll(/\./g), ({ index }) => name.slice(index));
  return extensions
    .map((extension) => byExtension[extension] ?? byExtension[extension.slice(1)])
    .find((loader) => loader && loader !== 'default');
}

/** Whether such a setting makes something else of a script or a JSON file, such as its text. */
export function isLoadedAsData(byExtension: Record<string, string> | undefined, file: string): boolean {
  const loader = loaderOf(byExtension, file);
  return loader !== undefined && !(fileOf(file).endsWith('.json') ? loader === 'json' : isCodeLoader(loader));
}
