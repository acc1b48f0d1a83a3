import { posix } from 'node:path';

/** The file that a bundler's id names: no query, forward slashes, an upper-case drive letter. */
export function fileOf(id: string): string {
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

export const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/;

export function isScript(file: string): boolean {
  return SCRIPT.test(file);
}

/** `file` as seen from `folder`; both come from `fileOf`. */
export function relativeTo(folder: string, file: string): string {
  return isAbsolute(file) ? posix.relative(`/${folder}`, `/${file}`) : file;
}
