import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Site } from '../compiler/compile.ts';
import type { Options } from './options.ts';

/** Hands the sites to the `report` option, in an order that no bundler's scheduling affects. */
export async function deliverReport(report: Options['report'], root: string, found: Iterable<Site>): Promise<void> {
  if (!report) return;
  // One file can be compiled several times: for the server and the client, or under several queries.
  const distinct = new Map(Array.from(found, (site) => [`${site.file}:${site.line}:${site.column}`, site]));
  const sites = [...distinct.values()].sort(
    (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column,
  );
  if (typeof report === 'function') return void (await report(sites));
  const path = resolve(root, report);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, `${JSON.stringify(sites, null, 2)}\n`);
}

/** An update takes milliseconds, so a lock this old was left by a process that died. */
const STALE_LOCK_MS = 5000;

/** Replaces one file's sites in the report at `report`, which other processes may be updating too. */
export async function updateReport(report: string, root: string, file: string, sites: Site[]): Promise<void> {
  const path = resolve(root, report);
  const lock = `${path}.lock`;
  await mkdir(dirname(path), { recursive: true });
  for (const start = Date.now(); Date.now() - start < STALE_LOCK_MS && !(await tryLock(lock));) await sleep(10);
  try {
    const others = (await readReport(path)).filter(
      (site) => site.file !== file && existsSync(resolve(root, site.file)),
    );
    await deliverReport(report, root, [...others, ...sites]);
  } finally {
    await rm(lock, { force: true });
  }
}

function tryLock(lock: string): Promise<boolean> {
  return writeFile(lock, '', { flag: 'wx' }).then(
    () => true,
    (error: NodeJS.ErrnoException) => (error.code === 'EEXIST' ? false : Promise.reject(error)),
  );
}

/** Nothing where there is no report yet, or the file holds something else. */
async function readReport(path: string): Promise<Site[]> {
  try {
    return (JSON.parse(await readFile(path, 'utf8')) as Site[]).filter((site) => typeof site.file === 'string');
  } catch {
    return [];
  }
}
