// Updates the report one file at a time, for hosts that have no end of build.
import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Site } from '../compiler/compile.ts';
import type { Options } from './options.ts';
import { deliverReport } from './report.ts';

/** An update takes milliseconds, so a lock this old was left by a process that died. */
const STALE_LOCK_MS = 10_000;

/** For each `report` function, the sites by file. */
const reported = new WeakMap<object, Map<string, Site[]>>();
let lastUpdate: Promise<unknown> = Promise.resolve();

/** The loader alone is told of no end of build, so it replaces one file's sites in the report at a time. */
export async function updateReport(
  report: Options['report'],
  root: string,
  file: string,
  sites: Site[],
): Promise<void> {
  if (typeof report === 'function') {
    if (!reported.has(report)) reported.set(report, new Map());
    const byFile = reported.get(report)!;
    if (sites.length > 0) byFile.set(file, sites);
    else if (!byFile.delete(file)) return;
    return deliverReport(report, root, [...byFile.values()].flat());
  }
  if (!report) return;
  const path = resolve(root, report);
  const update = lastUpdate.then(() =>
    whileLocked(`${path}.lock`, async () => {
      const before = await readReport(path);
      if (sites.length === 0 && !before.some((site) => site.file === file)) return;
      const others = before.filter((site) => site.file !== file && existsSync(resolve(root, site.file)));
      await deliverReport(report, root, [...others, ...sites]);
    }),
  );
  lastUpdate = update.catch(() => {});
  return update;
}

/** Turbopack runs loaders in several processes. */
async function whileLocked(lock: string, action: () => Promise<void>): Promise<void> {
  await mkdir(dirname(lock), { recursive: true });
  for (;;) {
    try {
      await writeFile(lock, '', { flag: 'wx' });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    const held = await stat(lock).catch(() => undefined);
    if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS) await rm(lock, { force: true });
    else await sleep(10);
  }
  await action().finally(() => rm(lock, { force: true }));
}

/** Nothing where there is no report yet, or the file holds something else. */
async function readReport(path: string): Promise<Site[]> {
  try {
    return (JSON.parse(await readFile(path, 'utf8')) as Site[]).filter((site) => typeof site.file === 'string');
  } catch {
    return [];
  }
}
