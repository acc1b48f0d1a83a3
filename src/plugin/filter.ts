import { createRequire } from 'node:module';
import type Picomatch from 'picomatch';
import { isInstalled, isScript, queryOf, relativeTo } from '../compiler/modules/paths.ts';
import { isComponent } from '../compiler/source/component.ts';
import type { Options, Patterns } from './options.ts';

function matcher(patterns: Patterns, root: string): (file: string) => boolean {
  const tests = [patterns].flat().map((pattern) => {
    if (typeof pattern !== 'string') return (file: string) => file.search(pattern) >= 0;
    const picomatch = createRequire(import.meta.url)('picomatch') as typeof Picomatch;
    const matches = picomatch(pattern, { dot: true });
    // The root is kept out of the glob, where a bracket in a folder's name would be syntax.
    return (file: string) => matches(file) || matches(relativeTo(root, file));
  });
  return (file) => tests.some((test) => test(file));
}

const namesInstalled = (pattern: string | RegExp): boolean => String(pattern).includes('node_modules');

/**
 * Which files `include` and `exclude` let through. Those in `node_modules` stay out until the user speaks of them:
 * by a pattern in either option that names that folder, or by an empty `exclude`.
 */
export function createFilter({ include, exclude }: Options, root: string): (file: string) => boolean {
  const isIncluded = include ? matcher(include, root) : (file: string) => isScript(file) || isComponent(file);
  const isExcluded = matcher(exclude ?? [], root);
  const isRequested = matcher([include ?? []].flat().filter(namesInstalled), root);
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
