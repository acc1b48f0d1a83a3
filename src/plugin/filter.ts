import picomatch from 'picomatch';
import { isInstalled, isScript, queryOf, relativeTo } from '../compiler/modules/paths.ts';
import { isComponent } from '../compiler/source/component.ts';
import type { Options, Patterns } from './options.ts';

function matcher(patterns: Patterns, root: string): (file: string) => boolean {
  const tests = [patterns].flat().map((pattern) => {
    if (typeof pattern !== 'string') return (file: string) => file.search(pattern) >= 0;
    const matches = picomatch(pattern, { dot: true });
    // The root is kept out of the glob, where a bracket in a folder's name would be syntax.
    return (file: string) => matches(file) || matches(relativeTo(root, file));
  });
  return (file) => tests.some((test) => test(file));
}

/** Which files `include` and `exclude` let through. */
export function createFilter({ include, exclude }: Options, root: string): (file: string) => boolean {
  const isIncluded = include ? matcher(include, root) : (file: string) => isScript(file) || isComponent(file);
  // A list of exclusions adds to the default, unless the user has also chosen what to include.
  const isExcluded = exclude ? matcher(exclude, root) : () => false;
  const allowsInstalled = include !== undefined && (exclude !== undefined || /node_modules/.test(String(include)));
  return (file) => isIncluded(file) && !isExcluded(file) && (allowsInstalled || !isInstalled(file));
}

/** Whether an id asks for something made from the file, such as its text or URL, and not for its code. */
export function isDerived(id: string): boolean {
  const query = queryOf(id);
  return id.startsWith('\0') || ['raw', 'url', 'worker', 'sharedworker'].some((key) => query.has(key));
}
