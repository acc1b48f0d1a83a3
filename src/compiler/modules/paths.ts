// Normalises bundlers' module ids to paths, and classifies paths.
import { createRequire } from 'node:module';
import { posix } from 'node:path';

/** The file that a bundler's id names: no query, forward slashes, an upper-case drive letter. */
export function fileOf(id: string): string {
  if (id[0] === '/' && !id.includes('?') && !id.includes('\\')) return id;
  return id
    .replace(/^\\\\\?\\/, '')
    .replace(/\?[^/\\]*(=.*)?$/, '')
    .replaceAll('\\', '/')
    .replace(/^[a-z](?=:\/)/, (drive) => drive.toUpperCase());
}

export function queryOf(id: string): URLSearchParams {
  return new URLSearchParams(/\?([^/\\]*(=.*)?)$/.exec(id)?.[1]);
}

export function isAbsolute(file: string): boolean {
  return /^(\/|[A-Z]:\/)/.test(file);
}

export function isInstalled(file: string): boolean {
  return file.includes('/node_modules/');
}

/** Whether an import names a file by its place, and not a package or an alias. */
export function isPath(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier) || isAbsolute(fileOf(specifier));
}

let ownFolder: string | undefined;

/** Whether an import leads to this package, which is no part of the project even where it is linked. */
export function isOurs(specifier: string, file: string): boolean {
  ownFolder ??= `${posix.dirname(fileOf(createRequire(import.meta.url).resolve('unplugin-stringified')))}/`;
  return /^unplugin-stringified(\/|$)/.test(specifier) || file.startsWith(ownFolder);
}

export const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/;

export function isScript(file: string): boolean {
  return SCRIPT.test(file);
}

/** `file` as seen from `folder`; both come from `fileOf`. */
export function relativeTo(folder: string, file: string): string {
  if (file.startsWith(`${folder}/`) && !/\/[./]/.test(file)) return file.slice(folder.length + 1);
  return isAbsolute(file) ? posix.relative(`/${folder}`, `/${file}`) : file;
}
