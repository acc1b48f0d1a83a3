// The program's bundler resolves for its own build, often the server's. This tells what of its answer holds for a page.
import { posix } from 'node:path';
import type { ImportObstacle } from '../messages/reasons.ts';
import type { Reader } from './project.ts';
import { isAbsolute } from './paths.ts';

export const packageName = (specifier: string): string => /^(@[^/]+\/)?[^/.][^/]*/.exec(specifier)?.[0] ?? specifier;

export const isBare = (specifier: string): boolean => /^[@\w][^:]*$/.test(specifier);

/** The folder and the manifest's text of the package `name`, if `file` is in it. */
function packageAround(
  { project }: Reader,
  file: string,
  name: string,
): { folder: string; manifest: string } | undefined {
  for (let folder = posix.dirname(file); folder !== posix.dirname(folder); folder = posix.dirname(folder)) {
    const manifest = project.text(`${folder}/package.json`) ?? '';
    const isNamed = folder.endsWith(`/node_modules/${name}`) || /"name"\s*:\s*"([^"]*)"/.exec(manifest)?.[1] === name;
    if (isNamed) return { folder, manifest };
  }
  return undefined;
}

/** The file that the program's bundler gives for an import, where that is by an alias and not by the package's own say. */
export async function aliasedFile(reader: Reader, specifier: string, importer: string): Promise<string | undefined> {
  const target = await reader.project.target(specifier, importer, reader.resolve);
  const file = 'file' in target ? target.file : undefined;
  // Those are a tool's own copies: pre-bundled, or made for its server.
  if (!file || !isAbsolute(file) || /\/node_modules\/(\.vite|next\/dist)\//.test(file)) return undefined;
  const name = packageName(specifier);
  const own = packageAround(reader, file, name);
  if (!own) return file;
  const stem = posix.relative(own.folder, file).replace(/(^|\/)index\.\w+$|\.\w+$/, '');
  return specifier === name && !own.manifest.includes(stem) ? file : undefined;
}

/** Whether an import leads into a linked package that has another build for browsers than for Node. */
export async function hasBrowserBuild(reader: Reader, specifier: string, importer: string): Promise<boolean> {
  const target = isBare(specifier) ? await reader.project.target(specifier, importer, reader.resolve) : undefined;
  const own = target?.kind === 'project' && packageAround(reader, target.file, packageName(specifier));
  return own ? /"browser"\s*:|"node"\s*:\s*(\{|"\.)/.test(own.manifest) : false;
}

/** Whether the page gets such an import from the packages' bundle: it is a package's, or a CommonJS file's. */
export const isBundled = (obstacle: ImportObstacle): boolean => obstacle === 'package' || obstacle === 'not-exported';
