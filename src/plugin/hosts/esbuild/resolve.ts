// Resolves imports as an esbuild build does.
import { createRequire } from 'node:module';
import { dirname, posix, resolve as resolvePath } from 'node:path';
import type { BuildOptions, PluginBuild } from 'esbuild';
import type Picomatch from 'picomatch';
import { fileOf, isInstalled, isPath, relativeTo, SCRIPT } from '../../../compiler/modules/paths.ts';
import type { Project, Resolve, Trail } from '../../../compiler/modules/project.ts';
import { isLoadedAsData } from '../../filter.ts';

const stemOf = (file: string): string =>
  file
    .replace(SCRIPT, '')
    .replace(/\.json$/, '')
    .replace(/\/(index)?$/, '');

/** Asks esbuild, whose answer names a file even where the bundle will not hold it. */
export function esbuildResolver(build: PluginBuild, project: Project): Resolve {
  const options = build.initialOptions;
  return async (specifier, importer, { attributes, trail }) => {
    const { path, suffix, namespace, external, errors } = await build.resolve(specifier, {
      importer: resolvePath(importer),
      resolveDir: dirname(importer),
      kind: 'import-statement',
      namespace: 'file',
      ...(attributes && { with: attributes }),
    });
    if (errors.length > 0) for (const place of placesOf(specifier, importer)) trail.missing.add(place);
    if (external || errors.length > 0) return undefined;
    if (namespace !== 'file') return { kind: 'virtual' };
    const file = fileOf(path);
    if (!options.bundle) {
      if (isInstalled(file)) return path;
      if (!isLoadedUnbundled(options, project.root, specifier, importer, file)) return { kind: 'external' };
    } else if ((options.platform ?? 'browser') === 'browser') {
      const isByName = !isPath(specifier) && leftOut(project, importer, trail).names.includes(specifier);
      if (isByName || leftOut(project, file, trail).stems.includes(stemOf(file))) return { kind: 'external' };
    }
    return isLoadedAsData(options.loader, file) ? { kind: 'asset' } : path + suffix;
  };
}

/** Where an import that is no alias would be found, less its extension. */
function placesOf(specifier: string, importer: string): string[] {
  const folders = isPath(specifier)
    ? [dirname(importer)]
    : createRequire(resolvePath(importer)).resolve.paths(specifier);
  return (folders ?? []).map((folder) => resolvePath(folder, specifier));
}

/** What the `browser` fields of the package.json files above a file map to `false`: packages, and files. */
function leftOut(project: Project, file: string, trail: Trail): { names: string[]; stems: string[] } {
  const found = { names: [] as string[], stems: [] as string[] };
  for (let manifest = project.manifestOf(file); manifest;) {
    const folder = posix.dirname(manifest);
    trail.files.add(manifest);
    for (const [key, value] of Object.entries(JSON.parse(project.text(manifest)!.trim()).browser ?? {})) {
      if (value !== false) continue;
      found.names.push(key);
      found.stems.push(stemOf(posix.join(folder, key)));
    }
    manifest = folder === posix.dirname(folder) || isInstalled(manifest) ? undefined : project.manifestOf(folder);
  }
  return found;
}

/**
 * Without `bundle`, imports stay as they are written, and Node finds them from the output. That is this file where the
 * output lies beside the source, and its own output where both are entry points.
 */
function isLoadedUnbundled(
  options: BuildOptions,
  root: string,
  specifier: string,
  importer: string,
  file: string,
): boolean {
  const written = posix.join(posix.dirname(importer), specifier);
  if (!isPath(specifier) || stemOf(written) !== stemOf(file)) return false;
  const { entryPoints = [], outfile, outdir } = options;
  if (outfile) return written === file && posix.dirname(fileOf(resolvePath(root, outfile))) === posix.dirname(importer);

  const isPlaced = (input: string, output?: string): boolean =>
    output === undefined || `/${stemOf(fileOf(input))}`.endsWith(`/${stemOf(output)}`);
  const entries = Array.isArray(entryPoints)
    ? entryPoints.map((entry) => (typeof entry === 'string' ? { in: entry, out: undefined } : entry))
    : Object.entries(entryPoints).map(([out, input]) => ({ in: input, out }));
  const inputs = entries
    .filter((entry) => isPlaced(entry.in, entry.out))
    .map((entry) => fileOf(resolvePath(root, entry.in)));
  const picomatch = createRequire(import.meta.url)('picomatch') as typeof Picomatch;
  const isMatch = (input: string): boolean =>
    input === file || (input.includes('*') && picomatch.isMatch(relativeTo(root, file), relativeTo(root, input)));
  return outdir !== undefined && inputs.some(isMatch);
}
